"""pjsua2, or a message that says how to get it. Only modules that run inside a SIP process import this."""

from telephony.errors import TelephonyError

try:
    import pjsua2 as pj
except ImportError as error:
    raise TelephonyError(
        f"SIP calls need pjsua2 ({error}). `pip install pjsua2-python==2.15.1.post1` has it for Python 3.11 and 3.12 "
        "on Linux x86_64 and for Python 3.11 on macOS arm64. Elsewhere, build the Python module of pjproject 2.15 or "
        "later (https://github.com/pjsip/pjproject). `chahao call` simulates a call without it."
    ) from error

if not hasattr(pj, "AudioMediaPort"):
    raise TelephonyError(
        "this pjsua2 has no AudioMediaPort. Uninstall it, then `pip install pjsua2-python==2.15.1.post1` "
        "or build the Python module of pjproject 2.15 or later."
    )

__all__ = ["pj"]
