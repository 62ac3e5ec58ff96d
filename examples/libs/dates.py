"""Instructions for dates, which a program holds as numbers of days.

DAY register text             writes the day of a date such as 1969-07-20, or None if it is not one
DATE register day format      writes a day in a format of `strftime`, such as "%d %B %Y"
"""

from datetime import date
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vertigo import get_value, instruction_handlers, registers


def read_date(words: list[str]) -> None:
    _, register, text = words
    try:
        registers[register] = date.fromisoformat(get_value(text)).toordinal()
    except ValueError:
        registers[register] = None


def format_date(words: list[str]) -> None:
    _, register, day, form = words
    registers[register] = date.fromordinal(get_value(day)).strftime(get_value(form))


instruction_handlers.update(DAY=read_date, DATE=format_date)
