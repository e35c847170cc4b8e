"""What the words of a heading mean, in English, German and Japanese."""

import re
from difflib import get_close_matches
from functools import lru_cache

from shiguchi.files.cells import fold

LOAD, DISPLACEMENT, OTHER = "load", "displacement", "other"

# Words in Latin letters match whole, or misspelt; Japanese words and German stems match within a word.
_WORDS = {
    OTHER: "time date clock stress command cmd demand setpoint set target reference ref error limit max "
    "maximum min minimum peak rate speed velocity acceleration temp temperature humidity step cycle cycles "
    "count index energy stiffness modulus thickness diameter capacity datum pmax fmax py pu dy du dv",
    LOAD: "load loadcell force kraft last moment torque",
    DISPLACEMENT: "displacement disp displ deflection defl deformation slip extension extensometer "
    "elongation stroke position travel crosshead gap opening lvdt drift rotation angle gamma theta delta weg",
}
_STEMS = {
    OTHER: "zeit soll spannung geschwindigkeit temperatur zyklus 時間 時刻 日時 日付 応力 "
    "指令 目標 設定 最大 最小 ピーク 速度 温度 湿度 ステップ サイクル 剛性 番号 降伏 終局",
    LOAD: "kraft belastung moment 荷重 試験力 せん断力 水平力 引張力 圧縮力 軸力 ロード モーメント トルク",
    DISPLACEMENT: "weg verformung verschiebung verlängerung durchbiegung schlupf winkel drehung "
    "変位 変形 すべり 滑り ストローク 伸び たわみ 開き 回転 角度",
}
_SYMBOLS = {LOAD: "p f q m 力", DISPLACEMENT: "d δ θ γ r u", OTHER: "t"}
_ROLE_OF_WORD = {word: role for role, words in _WORDS.items() for word in words.split()}
_ROLE_OF_STEM = {stem: role for role, stems in _STEMS.items() for stem in stems.split()}
_ROLE_OF_SYMBOL = {symbol: role for role, symbols in _SYMBOLS.items() for symbol in symbols.split()}
_MOST_WORDS = 12  # a longer cell is a sentence

ANGLE = re.compile("angle|drift|rotation|gamma|theta|winkel|drehung|角|回転|θ|γ|^r$")
PLAIN = re.compile("load|force|kraft|荷重|試験力|displacement|disp|weg|変位")
MEAN = re.compile(r"(?<![a-z])(mean|average|avg|ave)(?![a-z])|mittel|平均")
CHANNEL = re.compile(r"(ch|channel|kanal|ai|チャンネル)?[\W_]*\d*")
COUNTER = re.compile(
    rf"{CHANNEL.pattern}|(no?|nr|i|id|row|line|scan|sample|point|data|record|reading|number|データ|測定|計測|回数)+"
    r"[\W_]*(no|nr|number|回|点)?\.?"
)
SPECIMEN = re.compile(
    r"(specimen|probe|prüfkörper|試験体|試験片|供試体)[\W_]*(name|id|no|nr|number|label|名|番号)?\.?"
)
STATISTIC = re.compile(
    r"(max|min)(imum|imal)?\b|(mean|average|avg|ave|median|sum|total|s\.? ?d|std\.?[ _]?dev|std|stdev"
    r"|standard[ _]?dev\w*|c\.?o?\.?v|count|peak|summary|mittel(wert)?|summe|variability[ _]?factor)\b"
    r"|(\d+ ?% ?)?(lower[ _]?limit|下限値?)( ?\(?\d+ ?%)?"
    r"|[pf]max|最 ?大|最 ?小|平 ?均|合 ?計|標準偏差|変動係数|ばらつき係数"
)
_SETTING = re.compile(
    r"(range|coef\w*|factor|gain|offset|scale|calib\w*|ch|channel|faktor)\b|レンジ|(校正)?係数|オフセット|初期値"
)
NAMES_ROW = re.compile(
    r"\W*((ch|channel|signal)[\W_]*)?(names?|名称|名前|名)\W*|(信号|測点|チャンネル)名称?\W*|kanal(name)?\W*"
)
UNITS_ROW = re.compile(r"\W*(y_)?(units?(_label)?|einheit(en)?|単位)\W*")
OTHER_UNIT = re.compile(
    r"m?s|secs?|seconds?|msec|min|h|d|hz|[mk]?v|mv/v|m?a|[μu](ε|e|st|m/m|strain)?|[kmg]?pa|[kp]si|n/mm\^?2|mm/mm"
    r"|mm/(s|min)|°c|kg|g|t|tons?|j|volts?|秒|分|-"
)


@lru_cache(maxsize=4096)
def roles_of(name: str) -> frozenset[str]:
    """Return what a column's name suggests. `Load point displacement` suggests two things."""
    name = fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", name))  # `LoadCell` is two words
    symbol = name.rstrip("0123456789._ ")
    if symbol in _ROLE_OF_SYMBOL:
        return frozenset({_ROLE_OF_SYMBOL[symbol]})
    roles = {role for stem, role in _ROLE_OF_STEM.items() if stem in name}
    for word in re.findall("[a-zäöü]+", name)[:_MOST_WORDS]:
        role = _role_of_word(word)
        if role:
            roles.add(role)
    return frozenset({OTHER} if OTHER in roles else roles)


@lru_cache(maxsize=4096)
def _role_of_word(word: str) -> str | None:
    """Look a word up. A longer word may be misspelt, but not in its first letter."""
    if word in _ROLE_OF_WORD or len(word) < 4:
        return _ROLE_OF_WORD.get(word)
    alike = [known for known in _ROLE_OF_WORD if known[0] == word[0] and len(known) >= 4]
    jumbled = [known for known in alike if sorted(known) == sorted(word)]
    close = jumbled or get_close_matches(word, alike, n=1, cutoff=0.85)
    return _ROLE_OF_WORD[close[0]] if close else None


def is_row_label(cell: str) -> bool:
    """Tell whether the cell says, and says only, that its row holds statistics or a logger's settings."""
    text = fold(cell)
    label = STATISTIC.match(text) or _SETTING.match(text)
    if label is None:
        return False
    return bool(re.fullmatch(r"\W*(values?|wert|値|no)?\W*", text[label.end() :]))


def keywords(name: str) -> frozenset[str]:
    """Return the known words of a name. `Load A` and `B load` have the same; `Stroke` and `Slip` do not."""
    name = fold(name)
    stems = {stem for stem in _ROLE_OF_STEM if stem in name}
    words = {word for word in re.findall("[a-z]+", name) if word in _ROLE_OF_WORD}
    return frozenset(stems | words)
