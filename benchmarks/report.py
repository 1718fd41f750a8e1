"""Tables in reStructuredText, and the check that all systems agree."""


def agree(*results):
    """Stop the run unless all the values that were found are one and the same."""
    values = {result.value for result in results if not result.note}
    if len(values) != 1:
        raise SystemExit(f"The values disagree: {results}")


def seconds(result):
    if result.note:
        return f"> {result.seconds:.3g}" if result.note == "timeout" else result.note
    return f"{result.seconds:.3g}"


def ratio(peer, ours, target=None):
    """Return how many times slower the peer is, marked if that misses the target."""
    if peer.note == "fails":
        return "-"
    value = peer.seconds / ours.seconds
    text = ("> " if peer.note else "") + (f"{value:.0f}" if value >= 10 else f"{value:.2g}")
    return f"**{text} (miss)**" if target and value < target and peer.seconds >= 0.1 else text


def table(title, header, rows):
    """Return a table. Rows are printed as they come, so that a long run shows progress."""
    lines = [f".. csv-table:: {title}", f"   :header: {', '.join(header)}", ""]
    for row in rows:
        lines.append("   " + ", ".join(map(str, row)))
        print(lines[-1], flush=True)
    return "\n".join(lines) + "\n"
