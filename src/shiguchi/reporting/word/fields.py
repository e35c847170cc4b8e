"""Finds the fields of a Word file, such as caption numbers. They are only read, and never run."""

from dataclasses import dataclass, field

from shiguchi.reporting.word.elements import Element, W, enclosing, replace_text, text_of


@dataclass(eq=False)
class Field:
    start: Element
    code: str = ""
    code_pieces: list[Element] = field(default_factory=list)
    result: list[Element] = field(default_factory=list)
    """The pieces of text that are shown until Word updates the field."""
    is_past_code: bool = False

    @property
    def kind(self) -> str:
        """Return the first word of the code, such as SEQ."""
        words = self.code.split()
        return words[0].upper() if words else ""

    @property
    def subject(self) -> str:
        """Return the second word of the code: the name of a sequence or of a bookmark."""
        words = self.code.split()
        return words[1].strip('"') if len(words) > 1 else ""

    @property
    def paragraph(self) -> Element:
        return enclosing(self.start, "p")

    @property
    def shown(self) -> str:
        return text_of(self.result)

    def show(self, text: str) -> None:
        if self.shown:
            replace_text(self.result, 0, len(self.shown), text)


def fields_in(root: Element) -> list[Field]:
    """Return the fields in the order in which they begin. One field may be inside another."""
    found: list[Field] = []
    unfinished: list[Field] = []
    for element in root.iter(W + "fldSimple", W + "fldChar", W + "instrText", W + "t"):
        step = element.get(W + "fldCharType")
        if element.tag == W + "fldSimple":
            found.append(Field(element, element.get(W + "instr", ""), result=list(element.iter(W + "t"))))
        elif step == "begin":
            found.append(Field(element))
            unfinished.append(found[-1])
        elif not unfinished:
            continue
        elif step == "separate":
            unfinished[-1].is_past_code = True
        elif step == "end":
            unfinished.pop()
        elif element.tag == W + "instrText":
            unfinished[-1].code += element.text or ""
            unfinished[-1].code_pieces.append(element)
        else:
            for outer in unfinished:
                if outer.is_past_code:
                    outer.result.append(element)
    return found
