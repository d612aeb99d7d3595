"""The words of a class list that name nobody: its headings, and the labels of its totals.

Each table runs through English, French, German, Spanish, Italian and Portuguese, in small letters with no accents.
"""

import re
import unicodedata
from collections.abc import Collection, Sequence

_FAMILY = {
    *("lastname", "surname", "familyname"),
    *("nom", "nomdefamille", "nomdusage", "nomusuel", "nompatronymique"),
    *("nachname", "familienname", "zuname"),
    *("apellido", "apellidos", "primerapellido", "apellidopaterno"),
    *("cognome", "sobrenome", "apelido", "apelidos", "ultimonome"),
}
_SECOND_FAMILY = {"segundoapellido", "apellidomaterno"}
_GIVEN = {
    *("firstname", "firstnames", "givenname", "givennames", "forename", "forenames"),
    *("prenom", "prenoms", "vorname", "vornamen", "rufname"),
    *("nombre", "nombres", "nome", "primeironome", "nomeproprio"),
}
_WHOLE = {
    *("name", "names", "fullname", "student", "students", "studentname"),
    *("noms", "nomcomplet", "etudiant", "etudiante", "etudiants", "nomdeletudiant", "eleve", "eleves", "nomdeleleve"),
    *("namen", "vollstandigername", "studentin", "studierende", "studierender", "teilnehmer", "teilnehmerin"),
    *("schuler", "schulerin"),
    *("nombrecompleto", "alumno", "alumna", "alumnoa", "alumnos", "estudiante", "estudiantes"),
    *("nombredelalumno", "nombredelestudiante"),
    *("nomecompleto", "nominativo", "studente", "studenti", "alunno"),
    *("aluno", "aluna", "alunoa", "alunos", "estudante", "estudantes", "nomedoaluno", "nomedoestudante"),
}
_AND = ("", "and", "et", "und", "y", "e")
_BOTH = {
    heading
    for family in (*_FAMILY, "name", "noms")
    for given in _GIVEN
    for link in _AND
    for heading in (family + link + given, given + link + family)
}
"""One column for two names, as "Nom et prénom"."""
_OTHER = {
    *("id", "no", "n", "nr", "numero", "number", "nummer", "matricule", "matrikelnummer", "matricula", "matricola"),
    *("email", "mail", "courriel", "correo", "group", "groupe", "gruppe", "grupo", "gruppo", "turma"),
}

_SUMMARIES = {
    *("total", "totals", "subtotal", "sum", "average", "averages", "avg", "median", "minimum", "maximum", "count"),
    *("deviation", "stdev", "stddev", "std", "dev", "variance", "possible", "highest", "lowest"),
    *("totaux", "somme", "moyenne", "moyennes", "mediane", "ecart", "effectif", "bareme", "coefficient", "possibles"),
    *("haute", "basse", "meilleure", "maximale", "minimale"),
    *("summe", "gesamt", "gesamtsumme", "gesamtergebnis", "insgesamt", "anzahl", "mittelwert", "durchschnitt"),
    *("gesamtdurchschnitt", "gesamtmittelwert", "gruppendurchschnitt", "standardabweichung", "mogliche"),
    *("totales", "promedio", "promedios", "mediana", "desviacion", "recuento", "posibles"),
    *("totale", "totali", "deviazione", "conteggio", "possibili", "totais", "desvio", "contagem", "possiveis"),
}
_ALSO_NAMES = {"max", "min", "mean", "media", "suma", "somma", "soma", "moy", "maximo", "minimo", "massimo", "range"}
_QUALIFIERS = {
    *("of", "the", "class", "group", "overall", "grand", "standard", "points", "score", "grade", "students"),
    *("de", "du", "des", "la", "classe", "groupe", "general", "generale", "sous", "type", "note", "notes", "promo"),
    *("plus", "d", "etudiants", "eleves", "inscrits", "der", "klasse", "gruppe", "punkte", "studierende", "teilnehmer"),
    *("del", "clase", "grupo", "nota", "puntos", "tipica", "estandar", "alumnos", "estudiantes"),
    *("della", "dei", "complessivo", "complessiva", "punti", "studenti"),
    *("da", "do", "turma", "geral", "pontos", "padrao", "alunos"),
}
_HEAD_COUNT = re.compile(
    r"\d+ (students|etudiants|eleves|inscrits|studierende|alumnos|estudiantes|studenti|alunos)"
    r"|(number of|nombre d|numero d[ei]) ?(students|etudiants|eleves|inscrits|alumnos|studenti|alunos)\W*\d*"
)
_PLACEHOLDERS = {"studenttest", "teststudent", "etudianttest", "manualposting", "muted", "readonly"}
"""What Canvas adds to its gradebook."""


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.lower())
    return re.sub("[\u0300-\u036f]", "", letters).replace("'", " ").replace("’", " ")


def _key(heading: str) -> str:
    return re.sub("[^a-z]", "", _plain(heading))


def name_columns(header: Sequence[str]) -> list[int]:
    """The columns that together hold a student's name. There are none if this row is no header."""
    keys = ["" if heading[:1].isdigit() else _key(heading) for heading in header]  # "24 students" heads nothing.

    def first(kind: Collection[str]) -> list[int]:
        return [k for k, key in enumerate(keys) if key in kind][:1]

    family, whole = first(_FAMILY), first(_WHOLE | _BOTH)
    given = first(_GIVEN - {"nombre"})
    if not given and "nom" not in keys and "etudiant" not in keys:  # In French, "nombre" heads a count.
        given = first({"nombre"})
    if family:
        # "Name" is the first name beside "Surname", and the family name beside "Vorname".
        return sorted(family + first(_SECOND_FAMILY) + (given or first({"name"})))
    if given and (family := first({"name", "names", "namen", "noms"})):
        return sorted(family + given)
    if given and not first({"fullname", "nomcomplet", "nombrecompleto", "nomecompleto", *_BOTH}):
        # "Nombre" and "Nome" are whole names where no family name follows; "Alumno" may then head a code.
        return given if keys[given[0]] in ("nombre", "nome") else sorted(whole + given)
    return whole


def count_headings(row: Sequence[str]) -> int:
    return sum(any(_key(cell) in kind for kind in (_FAMILY, _GIVEN, _WHOLE, _BOTH, _OTHER)) for cell in row)


def is_other_heading(cell: str) -> bool:
    return _key(cell) in _OTHER and not any(map(str.isdigit, cell))


def _telling_words(label: str) -> list[str]:
    """Without numbers and qualifiers: of "Moyenne du groupe B", only "moyenne"."""
    plain = re.sub(r"\b(groupe?|gruppe|grupo|class|classe) \w\b", "", _plain(label))
    words = re.findall(r"[^\W\d_]+", plain)
    if any(len(word) > 3 for word in words if word in _QUALIFIERS):  # Do and La alone are family names.
        return [word for word in words if word not in _QUALIFIERS]
    return words


def is_summary(label: str) -> bool:
    """As "Total", "Points Possible" or "24 étudiants". "Total Marie" is a student."""
    words = _telling_words(label)
    return (bool(words) and set(words) <= _SUMMARIES) or bool(_HEAD_COUNT.fullmatch(_plain(label)))


def may_be_summary(label: str) -> bool:
    """As "Max" or "Media", which are also people's names."""
    words = _telling_words(label)
    return len(words) == 1 and words[0] in _ALSO_NAMES


def is_placeholder(label: str) -> bool:
    """A row that Canvas adds, or the user through whom a lecturer previews a course in Blackboard."""
    return _key(label) in _PLACEHOLDERS or "_previewuser" in label.lower()
