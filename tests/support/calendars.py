"""Small iCalendar files, written on one line."""


def calendar(*events, head="", summary="Desk", uid="one"):
    """Lines are separated by spaces here, and _ stands for a space. An event's own UID or SUMMARY holds."""

    def whole(event):
        given = {"UID": uid, "SUMMARY": summary}
        lines = (f"{name}:{value}" for name, value in given.items() if value and f"{name}:" not in event)
        return " ".join(["BEGIN:VEVENT", *lines, event, "END:VEVENT"])

    body = " ".join(map(whole, events))
    return "\r\n".join(f"BEGIN:VCALENDAR VERSION:2.0 {head} {body} END:VCALENDAR".split()).replace("_", " ")
