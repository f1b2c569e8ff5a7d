// The man page and the shell's completion, made from the commands themselves so that they agree.
#include <fmt/core.h>

#include "apps/cli/commands.hpp"
#include "models/words/text.hpp"
#include "models/words/version.hpp"

namespace pftlab {
namespace {

std::string roff(std::string_view text) {
  std::string safe = "\\&";
  for (const char c : text)
    safe += c == '\\' ? "\\e" : c == '-' ? "\\-" : c == '\n' ? "\n.br\n\\&" : std::string(1, c);
  return safe;
}

void add_sections(std::string& page, const Outline& command, const std::string& path) {
  for (const Outline& below : command.commands) add_sections(page, below, path + " " + below.name);
  if (!command.commands.empty()) return;
  page += fmt::format(".SS {}\n{}.\n", roff(path), roff(command.summary));
  for (const Outline::Option& option : command.options) {
    if (option.name == "--help") continue;
    page += fmt::format(".TP\n\\fB{}\\fR {}{}\n{}\n", roff(option.name), roff(option.value_name),
                        option.required ? " (required)" : "", roff(option.help));
  }
  if (!command.footer.empty()) page += ".PP\n" + roff(command.footer) + "\n";
}

std::string man_page(const Outline& program) {
  std::string page = fmt::format(
      ".TH PFTLAB 1 \"\" \"pftlab {}\"\n.nh\n.ad l\n.SH NAME\npftlab, pftlab\\-gui \\- pulmonary "
      "function laboratory\n"
      ".SH SYNOPSIS\n\\fBpftlab\\fR COMMAND [OPTION]...\n.br\n\\fBpftlab\\-gui\\fR "
      "[\\-\\-virtual]\n"
      ".SH DESCRIPTION\n{}\n.PP\n\\fBpftlab\\-gui\\fR is the lab program.\n.SH COMMANDS\n",
      program_version(), roff(program.summary));
  add_sections(page, program, program.name);
  return page +
         ".SH ENVIRONMENT\n.TP\n.B PFTLAB_HOME\nWhere settings and records live.\n"
         ".TP\n.B PFTLAB_USER\nThe login, in place of \\-\\-user.\n"
         ".TP\n.B PFTLAB_PLUGINS\nMore folders of plugins.\n.SH EXIT STATUS\n" +
         roff(program.footer) + "\n";
}

void add_cases(std::string& script, const Outline& command, const std::string& path) {
  std::vector<std::string> words;
  for (const Outline& below : command.commands) {
    add_cases(script, below, path + below.name + " ");
    words.push_back(below.name);
  }
  for (const Outline::Option& option : command.options) {
    if (option.name.starts_with('-')) words.push_back(option.name);
  }
  script += fmt::format("    '{}'*) words='{}' ;;\n", path, joined(words, " "));
}

std::string bash_completion(const Outline& program) {
  std::string script =
      "_pftlab() {\n  local words\n  case \"${COMP_WORDS[*]:1:COMP_CWORD-1} \" in\n";
  add_cases(script, program, "");
  return script +
         "  esac\n  [[ $words == -* && $2 != -* ]] || mapfile -t COMPREPLY < <(compgen -W "
         "\"$words\" -- \"$2\")\n"
         "}\ncomplete -o default -F _pftlab pftlab\n";
}

}  // namespace

void declare_reference(Command program) {
  Command group = program.group("reference", "Print the man page or the shell's completion");
  group.add("man", "The man page").runs([program] { print(man_page(program.outline())); });
  group.add("bash", "The completion for bash").runs([program] {
    print(bash_completion(program.outline()));
  });
}

}  // namespace pftlab
