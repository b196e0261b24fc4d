"""What all reports share: the page, the look of figures, words for numbers and the river map."""
