"""The graph as ordered arrays, and the times, rework and buffers computed on them."""
