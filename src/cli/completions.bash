# shellcheck shell=bash
# Completes the xfvm command. `xfvm completions bash` fills in the subcommands, and an arm for each.
_xfvm() {
  local current=${2-${COMP_WORDS[COMP_CWORD]}} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local subcommands=(SUBCOMMANDS) subcommand=run flags=() names=() files=false word
  # Bash cuts --engine=jit into three words.
  if [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then
    current=
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  for word in "${subcommands[@]}"; do
    [[ $COMP_CWORD -gt 1 && $word == "${COMP_WORDS[1]}" ]] && subcommand=$word
  done
  case $subcommand in
    # ARMS
  esac
  if [[ $COMP_CWORD -eq 1 ]]; then
    flags+=(--version -V) names+=("${subcommands[@]}")
  fi
  [[ $current == -* ]] && names+=("${flags[@]}")
  COMPREPLY=()
  for word in "${names[@]}"; do
    [[ $word == "$current"* ]] && COMPREPLY+=("$word")
  done
  if $files; then
    compopt -o filenames 2>/dev/null
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
  fi
}
complete -F _xfvm xfvm
