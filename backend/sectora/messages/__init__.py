"""Every sentence that a user reads, as a code with typed values.

`Message("rules.cut_off", nodes=names)` is a `str`, the English text in SI, that also carries its code and values, so
that the web app and the report can word it in the reader's language and units. The templates are in `en/AREA.json` and
`es/AREA.json`. A placeholder names its value and, after a colon, its type:

    {name}                      the user's own text, never touched; or another Message, which is worded too
    {n:number}                  1,234.5
    {share:percent}             15%, from 0.15
    {cost:money}                12,500
    {floor:pressure}            20 m; likewise length (m), diameter (mm), flow (L/s), velocity (m/s), daily_volume (m³)
    {time:clock}                27:00 h, from seconds
    {nodes:ids}                 A, B, C and 4 more; `ids.10` names up to ten
    {nodes:junction|junctions}  7 junctions, from a number or a list of ids

A figure has up to six significant digits, unless its decimals follow a dot: `{floor:pressure.2}` gives 20.00 m.
"""

from sectora.messages.message import Message, joined
from sectora.messages.models import Sentence, Worded

__all__ = ["Message", "Sentence", "Worded", "joined"]
