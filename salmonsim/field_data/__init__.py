"""Real samples and agency files, and the estimates that they give."""
