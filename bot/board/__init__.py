"""An office's read-only web page. It puts the views into HTML and SVG, and is imported when a link is first opened.

`site` answers the requests. `snapshot` works out what they are answered with, once for each change and in short slices.
`ships`, `weather` and `chart` prepare what the templates show, and `feeds` has the same for an office's own tools.
The page's script only fetches new parts, swaps them in, moves the map, and says so when it hears nothing.
"""
