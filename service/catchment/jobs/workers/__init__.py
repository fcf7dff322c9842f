"""The processes that open users' files and solve."""
