"""Where Python looks for the gRPC service `aerocell.v1`.

Its `.proto` file, and the modules that protoc makes of it, are in a folder `aerocell/v1` on the
path. Without this, the installed package would hide that folder from a client of the service.
"""

import os
import sys

__path__ = [os.path.join(folder, "aerocell", "v1") for folder in sys.path]
