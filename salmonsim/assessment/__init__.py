"""Whether goals are met, and what runs were: methods that start from estimates."""
