"""A drawing as SVG, with its words as text."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement

from crosslens.core.picture.drawing import Drawing
from crosslens.core.picture.shapes import Area, Dot, Line, Patch, Rule, Shape, Text

_ANCHORS = {0: "start", 0.5: "middle", 1: "end"}
_FONTS = "Inter, 'Segoe UI', 'Helvetica Neue', Roboto, 'Liberation Sans', sans-serif"


def svg_of(drawing: Drawing, title: str, palette: Mapping[str, str] | None = None) -> Element:
    """With no `palette`, each shape has the class `ink-` and its colour's name, for a style sheet to set `color`."""
    whole = drawing.scene.plan.whole
    svg = Element("svg", {"viewBox": f"0 0 {whole.width:g} {whole.height:g}", "role": "img", "aria-label": title})
    svg.set("font-family", _FONTS)
    for shape in (Patch(whole, "panel"), *drawing.backdrop.shapes(), *drawing.shapes):
        name, attributes, stroke = _outline(shape)
        colour = palette[shape.colour] if palette else "currentColor"
        attributes |= {"fill": "none", "stroke": colour, "stroke-width": stroke} if stroke else {"fill": colour}
        if not palette:
            attributes["class"] = f"ink-{shape.colour}"
        if not isinstance(shape, Text) and shape.opacity < 1:
            attributes["opacity"] = f"{shape.opacity:.2f}"
        if isinstance(shape, Rule | Line) and shape.dashes:
            attributes["stroke-dasharray"] = " ".join(map(_short, shape.dashes))
        texts = {key: value if isinstance(value, str) else _short(value) for key, value in attributes.items()}
        SubElement(svg, name, texts).text = shape.text if isinstance(shape, Text) else None
    return svg


def _outline(shape: Shape) -> tuple[str, dict[str, float | str], float]:
    """The element's name, its geometry, and the width of its stroke, which is 0 if it is filled."""
    match shape:
        case Patch(box, _, _, radius, stroke):
            return "rect", {"x": box.left, "y": box.top, "width": box.width, "height": box.height, "rx": radius}, stroke
        case Rule((x1, y1), (x2, y2), _, width):
            return "line", {"x1": x1, "y1": y1, "x2": x2, "y2": y2}, width
        case Dot((x, y), radius, _, _, stroke):
            return "circle", {"cx": x, "cy": y, "r": radius}, stroke
        case Line() | Area():
            points = " ".join(f"{_short(x)},{_short(y)}" for x, y in zip(shape.x, shape.y, strict=True))
            return (
                ("polyline", {"points": points}, shape.width)
                if isinstance(shape, Line)
                else ("polygon", {"points": points}, 0)
            )
        case Text(box, _, _, size, bold, anchor):
            x, y = box.left + anchor * box.width, box.middle[1]
            font: dict[str, float | str] = {"font-size": size, "font-weight": "600" if bold else "400"}
            return "text", {"x": x, "y": y + 0.35 * size, "text-anchor": _ANCHORS[anchor], **font}, 0


def _short(number: float) -> str:
    return f"{number:.1f}".removesuffix(".0")
