#pragma once

#include <CLI/CLI.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/usage.hpp"

// For command_line.cpp alone, since CLI11 is slow to compile.
namespace texrender {

/// Declares one command's options. All values pass through text, which keeps CLI11's templates out of the build.
class Options {
public:
  Options(CLI::App& app, CommandUsage& usage) : app_(app), usage_(usage) {}

  template <class Field>
  void flag(const std::string& names, Field& value, const std::string& help) {
    app_.add_flag_callback(names, [&value] { value = true; }, help);
    usage_.options.push_back({split(names, ','), "", help});
  }

  /// `names` without dashes declares a positional argument. `take` is called with each value.
  CLI::Option* each(const std::string& names, const std::string& value, const std::string& help,
                    const std::function<void(const std::string&)>& take,
                    const std::vector<std::string>& choices = {}) {
    const bool is_positional = !names.starts_with('-');
    const auto take_all = [take, label = split(names, ',').back()](const CLI::results_t& values) {
      for (const std::string& text : values)
        within(text.empty() ? label : fmt::format("{} {}", label, text), [&] { take(text); });
      return true;
    };
    usage_.options.push_back({is_positional ? std::vector<std::string>() : split(names, ','),
                              is_positional ? names + value : value, help, choices});
    CLI::Option* option =
        app_.add_option(names, take_all, help + (choices.empty() ? "" : ": " + join(choices, ", ")));
    return option->type_name(is_positional ? "" : value)
        ->multi_option_policy(is_positional ? CLI::MultiOptionPolicy::Throw : CLI::MultiOptionPolicy::TakeAll);
  }

  CLI::Option* text(const std::string& names, const std::string& name, std::string& value, const std::string& help,
                    const std::vector<std::string>& choices = {}) {
    const auto take = [&value](const std::string& given) {
      // An unset shell variable must not turn --root off, or send the picture elsewhere.
      if (given.empty()) throw input_error("the value is empty");
      value = given == "/dev/stdout" ? "-" : given;
    };
    return each(names, name, help, take, choices);
  }

  void list(const std::string& names, const std::string& name, std::vector<std::string>& values,
            const std::string& help) {
    each(names, name, help, [&values](const std::string& given) { values.push_back(given); });
  }

  void paths(const std::string& name, std::vector<std::string>& values, const std::string& help) {
    each(name, "...", help, [&values](const std::string& given) { values.push_back(given); })
        ->expected(1, CLI::detail::expected_max_vector_size)
        ->allow_extra_args()
        ->required();
  }

  template <class Number, class Field>
  void number(const std::string& names, const std::string& name, Field& field, Number least, Number most,
              const std::string& help) {
    each(names, name, help,
         [&field, least, most](const std::string& given) { field = number_in<Number>(given, least, most); });
  }

  template <class Number>
  static Number number_in(const std::string& text, Number least, Number most) {
    const double number = parse_number(text).value_or(HUGE_VAL);
    if (number < least || number > most || static_cast<Number>(number) != number) {
      const auto whole_least = static_cast<std::int64_t>(least);
      throw input_error("expected a {}number from {} to the limit of {}",
                        std::is_integral_v<Number> ? "whole " : "",
                        whole_least == least ? with_commas(whole_least) : fmt::format("{}", least),
                        with_commas(static_cast<std::int64_t>(most)));
    }
    return static_cast<Number>(number);
  }

private:
  CLI::App& app_;
  CommandUsage& usage_;
};

}  // namespace texrender
