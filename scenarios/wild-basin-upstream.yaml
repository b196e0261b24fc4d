format: 1
extend: wild-basin
name: Net upstream
description: >-
  The wild basin with its net moved above the weak stock's creek. Compare the two with
  salmonsim evaluate wild-basin wild-basin-upstream.

fisheries:
  Net: {at: Canyon}
