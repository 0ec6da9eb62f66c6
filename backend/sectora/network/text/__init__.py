"""The .inp format as bytes: sections, words and edits. It knows nothing of what they mean.

Like EPANET, this works on bytes. No encoding that gets this far uses a blank, a quote or a semicolon inside another
character, so a wrong guess at the code page can spoil how a name is shown but never what is solved or exported.
"""
