#!/usr/bin/env python
"""The `labuncert` command, run from a checkout."""

from labuncert.command_line import main

if __name__ == "__main__":
    main()
