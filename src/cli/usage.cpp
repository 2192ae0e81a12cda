#include "cli/usage.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "base/version.hpp"

namespace texrender {
namespace {

std::string roff(const std::string& text) {
  return replace_all(replace_all(text, "\\", "\\e"), "-", "\\-");
}

std::string synopsis(const CommandUsage& command) {
  std::string line =
      fmt::format("\\fBtexrender{}{}\\fR [\\fIoptions\\fR]", command.name.empty() ? "" : " ", command.name);
  for (const OptionUsage& option : command.options) {
    if (option.names.empty()) line += fmt::format(" \\fI{}\\fR", roff(option.value));
  }
  return line + "\n";
}

std::string command_names(const CommandTable& commands) {
  std::vector<std::string> names;
  for (std::size_t i = 1; i < commands.size(); ++i) names.push_back(commands[i].name);
  return join(names, " ");
}

/// A `case` over the commands, with the main job as its default.
template <class Body>
std::string by_command(const CommandTable& commands, const std::string& word, const Body& body) {
  std::string text = fmt::format("  case {} in\n", word);
  for (auto command = commands.rbegin(); command != commands.rend(); ++command) {
    text += fmt::format("    {})\n{}      ;;\n", command->name.empty() ? "*" : command->name, body(*command));
  }
  return text + "  esac\n";
}

}  // namespace

std::string manual_page(const CommandTable& commands) {
  std::string page = fmt::format(
      ".TH TEXRENDER 1 \"\" \"texrender {}\"\n.SH NAME\ntexrender \\- render textures, materials and environment "
      "maps with no window or GPU\n.SH SYNOPSIS\n",
      version());
  for (const CommandUsage& command : commands) page += synopsis(command) + ".br\n";
  for (const CommandUsage& command : commands) {
    page += fmt::format(".SH {}\n{}\n", command.name.empty() ? "DESCRIPTION" : "texrender " + command.name,
                        roff(command.help));
    for (const OptionUsage& option : command.options) {
      const std::string names = option.names.empty() ? "" : "\\fB" + roff(join(option.names, ", ")) + "\\fR ";
      page += fmt::format(".TP\n{}\\fI{}\\fR\n{}{}\n", names, roff(option.value), roff(option.help),
                          option.choices.empty() ? "" : ": " + join(option.choices, ", "));
    }
    if (!command.examples.empty()) page += ".PP\n.nf\n" + roff(command.examples) + "\n.fi\n";
  }
  return page +
         ".SH SEE ALSO\nThe manual and the example scenes, in share/doc/texrender and share/texrender under the "
         "installation prefix.\n";
}

std::string bash_completion(const CommandTable& commands) {
  const std::string cases = by_command(commands, "${COMP_WORDS[1]}", [](const CommandUsage& command) {
    std::string flags = "--help";
    std::string values;
    for (const OptionUsage& option : command.options) {
      for (const std::string& name : option.names) flags += " " + name;
      if (option.choices.empty()) continue;
      values += fmt::format("      [[ $previous == {} ]] && words='{}'\n",
                            option.names.empty() ? command.name : option.names.back(), join(option.choices, " "));
    }
    return fmt::format("      [[ $current == -* ]] && words='{}'\n{}", flags, values);
  });
  return fmt::format(
      "# shellcheck shell=bash\n_texrender() {{\n  local current=${{COMP_WORDS[COMP_CWORD]}} "
      "previous=${{COMP_WORDS[COMP_CWORD - 1]}} words=\n"
      "  ((COMP_CWORD == 1)) && words='{}'\n{}  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\"; "
      "((COMP_CWORD == 1)) && compgen -f -- \"$current\")\n}}\n"
      "complete -o default -o filenames -F _texrender texrender\n",
      command_names(commands), cases);
}

std::string zsh_completion(const CommandTable& commands) {
  const std::string cases = by_command(commands, "$words[2]", [&](const CommandUsage& command) {
    std::string text = command.name.empty()
                           ? fmt::format("      (( CURRENT == 2 )) && compadd {}\n", command_names(commands))
                           : "      shift words; (( CURRENT-- ))\n";
    text += "      _arguments -S '--help[Print the help]'";
    std::string positional = "_files";
    for (const OptionUsage& option : command.options) {
      const std::string help =
          replace_all(replace_all(replace_all(option.help, "'", "'\\''"), "[", "\\["), "]", "\\]");
      const std::string action = option.choices.empty() ? "_files" : "(" + join(option.choices, " ") + ")";
      if (option.names.empty()) positional = action;
      for (const std::string& name : option.names) {
        text += fmt::format(" \\\n        '*{}[{}]{}'", name, help,
                            option.value.empty() ? "" : ":" + option.value + ":" + action);
      }
    }
    return text + " \\\n        '*:argument:" + positional + "'\n";
  });
  return "#compdef texrender\n" + cases;
}

}  // namespace texrender
