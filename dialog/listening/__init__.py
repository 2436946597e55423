"""From frames to turns: the caller's speech, told from the room and from our own echo. In reading order:

canceller     takes our prompts out of what is heard; `delay` finds them there, and `echo_filter` models their path
detector      whether a frame is speech at all; `voicing` tells a voice from a cough; `echo` is a site's own guard
room          how loud the background gets
caller        the caller's level and voice
scene         whose a voice is, judged by those two
listener      collects one turn, and says when it pauses
phrases       recognises a turn at its pauses, at a cost in proportion to its length
turn          decides when to, and when the turn is over; `endpointing` says how long a pause that takes
attention     whether what was said was said to us
"""
