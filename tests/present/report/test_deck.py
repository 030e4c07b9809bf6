import io
import zipfile
from xml.etree import ElementTree

from engine.present.report.deck import Deck


def test_a_deck_lists_its_master_for_notes_and_is_not_typed_four_by_three():
    deck = Deck("Title", "Author", "Footer")
    deck.slide("One")
    deck.speaker_notes(["Say this"])
    with zipfile.ZipFile(io.BytesIO(deck.content())) as parts:
        root = ElementTree.fromstring(parts.read("ppt/presentation.xml"))
        links = ElementTree.fromstring(parts.read("ppt/_rels/presentation.xml.rels"))
    assert [part.tag.split("}")[1] for part in root][:3] == ["sldMasterIdLst", "notesMasterIdLst", "sldIdLst"]
    [listed] = root.find(".//{*}notesMasterId").attrib.values()
    assert "notesMaster" in links.find(f"*[@Id='{listed}']").get("Target")
    assert "type" not in root.find("{*}sldSz").attrib
