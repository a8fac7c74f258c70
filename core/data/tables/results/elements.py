"""Telling that "Pb", "lead" and "Lead (Pb), total" are one substance, and that "Lead (leachable)" is another.

A name is split into words. It means an element as a whole if every word either names that element or says that all of
it was measured. Any other word may mean a part of it, so such a name matches no element.
"""

from __future__ import annotations

import re

from ..names import bare_name, cell_text, unit_in
from ..units import is_ratio

# The elements that sites and deposits are tested for: the symbol, the CAS number, and names in several languages.
_ELEMENTS = """
    ag 7440-22-4 silver silber plata argent zilver argento
    al 7429-90-5 aluminium aluminum aluminio alluminio
    as 7440-38-2 arsenic arsen arsenico arseen
    au 7440-57-5 gold oro goud
    b 7440-42-8 boron bor boro bore boor
    ba 7440-39-3 barium bario baryum
    be 7440-41-7 beryllium berilio berillio
    cd 7440-43-9 cadmium cadmio kadmium
    co 7440-48-4 cobalt kobalt cobalto
    cr 7440-47-3 chromium chrom cromo chrome chroom
    cu 7440-50-8 copper kupfer cobre cuivre koper rame
    fe 7439-89-6 iron eisen hierro fer ijzer ferro
    hg 7439-97-6 mercury quecksilber mercurio mercure kwik
    mn 7439-96-5 manganese mangan manganeso mangaan
    mo 7439-98-7 molybdenum molybdan molibdeno molybdene molybdeen
    ni 7440-02-0 nickel niquel nikkel nichel
    pb 7439-92-1 lead blei plomo plomb lood piombo bly
    sb 7440-36-0 antimony antimon antimonio antimoine antimoon
    se 7782-49-2 selenium selen selenio seleen
    sn 7440-31-5 tin zinn estano etain stagno
    tl 7440-28-0 thallium talio tallio
    u 7440-61-1 uranium uran uranio
    v 7440-62-2 vanadium vanadio
    zn 7440-66-6 zinc zink cinc zinco
    """
# The symbol for each of those words, as a bare name: its letters and digits alone, in lower case.
_SYMBOLS = {bare_name(name): line.split()[0] for line in _ELEMENTS.strip().splitlines() for name in line.split()}
# These say that all of the element is meant, or how it was extracted.
_OF_THE_WHOLE = {"total", "tot", "gesamt", "totaal", "totale", "recoverable", "aqua", "regia", "extractable", "dry"}


def element_of(cell: object) -> str:
    """Return the symbol, in lower case, of the element that a name means as a whole, or else empty text.

    >>> [element_of(name) for name in ("Lead (Pb)", "Total lead as Pb", "Pb_ppm", "7439-92-1")]
    ['pb', 'pb', 'pb', 'pb']
    >>> [element_of(name) for name in ("Lead (leachable)", "Chromium (VI)", "Pb-210", "CO")]
    ['', '', '', '']
    """
    name = cell_text(cell)
    if name == "CO":  # carbon monoxide
        return ""
    unit = unit_in(name)
    if is_ratio(unit):  # such as mg/kg, ppm or %
        name = name.replace(unit, "")
    name = re.sub(r"(?<=[ (])as (?=[A-Z])", "", name)  # the "as" of "lead as Pb" is not arsenic

    words = {bare_name(word) for word in re.findall(r"\d+-\d\d-\d|[^\W_]+", name)}  # a CAS number is one word
    if "extractable" in words and "regia" not in words:  # an acid weaker than aqua regia extracts only a part
        return ""
    symbols = {_SYMBOLS.get(word, "") for word in words - _OF_THE_WHOLE}
    return symbols.pop() if len(symbols) == 1 else ""
