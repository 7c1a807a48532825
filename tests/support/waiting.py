import time

PATIENCE = 180


def eventually(look, what, seconds=PATIENCE):
    """Poll `look` until it returns something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (found := look()):
        assert time.monotonic() < deadline, f"Waited {seconds} s for {what}."
        time.sleep(0.1)
    return found
