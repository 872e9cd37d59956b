"""The build runs this module to write mg_plot's man page and bash completion into a folder."""
import sys
from pathlib import Path

from .catalog import FIGURES
from .options import DESCRIPTION, EXAMPLES, EXIT_CODES, FORMATS, SUMMARY, parser


def _items(texts: dict[str, str]) -> str:
    return "".join(f".TP\n.B {head}\n{text}\n" for head, text in texts.items()).replace("-", "\\-")


def man_page() -> str:
    """Return the man page, in roff."""
    options = {f"{', '.join(each.option_strings)} {each.metavar or ''}": str(each.help) for each in parser().options}
    figures = {name: entry.title for name, entry in FIGURES.items()}
    return (f".TH mg_plot 1\n.SH NAME\nmg_plot \\- {SUMMARY}\n.SH SYNOPSIS\n.B mg_plot\n[OPTION]... FILE\n"
            f".SH DESCRIPTION\n{DESCRIPTION}\n.SH OPTIONS\n{_items(options)}.SH FIGURES\n{_items(figures)}"
            f".SH EXAMPLES\n{_items(EXAMPLES)}.SH EXIT STATUS\n{EXIT_CODES}\n"
            ".SH SEE ALSO\nmg_ensemble(1), mg_analyze(1)\n")


def bash_completion() -> str:
    """Return the script that completes mg_plot's options in bash."""
    return f"""_mg_plot() {{
  local words='' typed=${{COMP_WORDS[COMP_CWORD]}}
  case ${{COMP_WORDS[COMP_CWORD - 1]}} in
    --figure) words='{" ".join(FIGURES)}' ;;
    --format) words='{" ".join(FORMATS)}' ;;
    *) [[ $typed == -* ]] && words='{" ".join(parser().spellings)}' ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}}
complete -o default -F _mg_plot mg_plot
"""


if __name__ == "__main__":
    Path(sys.argv[1], "mg_plot.1").write_text(man_page(), encoding="utf-8")
    Path(sys.argv[1], "mg_plot").write_text(bash_completion(), encoding="utf-8")
