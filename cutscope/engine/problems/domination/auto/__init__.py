"""The method ``auto``: reduce, and then program dynamically, search locally or call HiGHS."""
