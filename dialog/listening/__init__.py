"""From frames to turns: telling the caller's speech from noise and echo, and knowing when it is over."""
