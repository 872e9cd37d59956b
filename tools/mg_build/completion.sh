# shellcheck shell=bash
# Bash completion for mg_build. The options are read from its --help.
_mg_build() {
  local typed=${COMP_WORDS[COMP_CWORD]}
  [[ $typed == -* ]] || return 0
  mapfile -t COMPREPLY < <(compgen -W "$("${COMP_WORDS[0]}" --help | grep -oE -- '--[a-z-]+' | sort -u)" -- "$typed")
}
complete -o default -F _mg_build mg_build
