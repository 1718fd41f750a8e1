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


def figure(value, target=0):
    """Return a ratio, marked if it is below the target."""
    text = f"{value:.0f}" if value >= 10 else f"{value:.2g}"
    return f"**{text} (miss)**" if value < target else text


def ratio(peer, ours, target=0, floor=0.1):
    """Return how many times slower the peer is. The target applies from ``floor`` seconds on."""
    if peer.note == "fails":
        return "-"
    return "> " * bool(peer.note) + figure(
        peer.seconds / ours.seconds, target * (peer.seconds >= floor)
    )


def table(title, header, rows):
    """Return a table. Rows are printed as they come, so that a long run shows progress."""
    lines = [f".. csv-table:: {title}", f"   :header: {', '.join(header)}", ""]
    for row in rows:
        lines.append("   " + ", ".join(map(str, row)))
        print(lines[-1], flush=True)
    return "\n".join(lines) + "\n"
