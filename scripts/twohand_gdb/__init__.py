"""The gdb extension. It only ever reads the guest's memory, and never calls the kernel's code."""
