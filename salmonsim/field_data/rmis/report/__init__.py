"""The words, figures and page of `salmonsim expand`, and the parts that other jobs share."""
