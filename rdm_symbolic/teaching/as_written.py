"""A user's function in LaTeX, as it was written, by latexify-py."""

import ast
import inspect
import re
import sys
import textwrap
from collections.abc import Callable
from typing import Any

from ..render.symbols import symbol

_ARITHMETIC = (
    *(ast.Return, ast.Assign, ast.If, ast.IfExp, ast.Compare, ast.BinOp, ast.UnaryOp, ast.Call, ast.Attribute),
    *(ast.Name, ast.Constant, ast.operator, ast.unaryop, ast.cmpop, ast.expr_context),
)
_NAME = re.compile(r"\\mathrm\{((?:\w|\\_)+)\}|([^\x00-\x7f])")


def as_written(function: Callable[..., Any]) -> str | None:
    """None without latexify-py, without a `def` to read, or for a function that holds more than arithmetic."""
    if sys.version_info >= (3, 14):
        return None
    try:
        import latexify

        function = inspect.unwrap(function)
        definition = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
        if function.__name__ == "<lambda>" or not isinstance(definition, ast.FunctionDef):
            return None
        nodes = [node for line in definition.body[bool(ast.get_docstring(definition)) :] for node in ast.walk(line)]
        # latexify would copy a string as it stands, commands and all.
        numbers = (node.value for node in nodes if isinstance(node, ast.Constant))
        if not all(isinstance(node, _ARITHMETIC) for node in nodes) or any(
            type(n) not in (int, float) for n in numbers
        ):
            return None
        modules = {
            node.value.id for node in nodes if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name)
        }
        tex = latexify.get_latex(function, prefixes=modules, use_math_symbols=False, use_signature=True)
    except Exception:  # latexify has errors of its own for what it cannot print, and this form is only an ornament
        return None
    tex = re.sub(r"\\mathrm(?=\{[A-Za-z]+\} ?\\mathopen)", r"\\operatorname", tex)
    tex = re.sub(r"\\math(open|close)\{\}", "", tex).replace(r"\mathrm{if} \ ", r"\text{if }")
    tex = re.sub(
        r"(?<![\w.\\{])([0-9.]+)e([-+])0*([0-9]+)", _scientific, tex.replace(r"\mathrm{otherwise}", r"\text{otherwise}")
    )
    tex = re.sub(r"\\begin\{array\}\{l+\}|\\\\ ", r"\g<0> \\displaystyle ", tex)
    return _NAME.sub(_name, tex)


def _name(found: re.Match[str]) -> str:
    name = (found[1] or found[2]).replace(r"\_", "_")
    return "{" + symbol(name.rstrip("_") or name).tex + "}"


def _scientific(found: re.Match[str]) -> str:
    return rf"\left( {found[1]} \times 10^{{{found[2].strip('+')}{found[3]}}} \right)"
