"""Several runs on one instance: their queue, their record, and the window that compares them."""
