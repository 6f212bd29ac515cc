"""Connects gdb to `twohand debug`, and adds the vm commands: gdb -x scripts/gdbinit.py"""

import importlib
import os
import sys

sys.path.insert(0, os.path.dirname(os.path.realpath(__file__)))
importlib.import_module("twohand_gdb.connect").connect()
