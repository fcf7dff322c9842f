"""The durable queue, and how the processes that share it hear of each other."""
