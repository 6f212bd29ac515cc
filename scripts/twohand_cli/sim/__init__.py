"""`twohand sim`: runs policies in the engine or on the kernel, and lays out what they did."""
