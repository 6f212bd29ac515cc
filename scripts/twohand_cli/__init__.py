"""The host's side of Twohand: building it, booting it in QEMU, and looking at what it did."""

VERSION = "1.0.0"
