"""SIP calls through pjsua2: audio frames, keys and transfers."""
