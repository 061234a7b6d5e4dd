#pragma once

#include <CLI/CLI.hpp>
#include <cmath>

#include "arguments.hpp"
#include "peanut/text.hpp"

namespace peanut::cli {

using Numbers = std::vector<double>;

/// Declares the options of one command, under one heading of its help. A target is a variable, or
/// a function that takes the value.
class Group {
 public:
  Group(CLI::App* app, std::string heading) : app_(app), heading_(std::move(heading)) {}

  template <class Target>
  CLI::Option* text(const char* name, Target&& target, const char* form, const char* help) const {
    return add<std::string>(name, taker<std::string>(target), form, help);
  }
  template <class Target>
  CLI::Option* number(const char* name, Target&& target, const char* form, const char* help) const {
    return add<double>(name, taker<double>(target), form, help)->check(finite_fault);
  }
  /// From `least` to `most` numbers, between commas. An empty text counts as no option.
  CLI::Option* list(const char* name, const std::function<void(const Numbers&)>& take,
                    const char* form, std::size_t least, std::size_t most, const char* help) const {
    const auto parse = [=](const std::string& given) {
      if (!given.empty()) take(numbers_of(given, std::string(name) + ' ' + form, least, most));
    };
    return text(name, parse, form, help);
  }
  template <class Value>
  CLI::Option* count(const char* name, Value& value, const char* help) const {
    return app_->add_option(name, value, help)
        ->type_name("N")
        ->transform(whole(false))
        ->group(heading_);
  }
  /// A count, or one from the end.
  void position(const char* name, std::optional<long>& value, const char* help) const {
    add<long>(name, taker<long>(value), "K", help)->transform(whole(true));
  }
  CLI::Option* flag(const char* name, bool& value, const char* help) const {
    return app_->add_flag(name, value, help)->group(heading_);
  }
  template <class Value>
  void choice(const char* name, Value& value, const std::map<std::string, Value>& choices,
              const char* help) const {
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto& entry : choices) words.push_back(entry.first);
    const auto take = [&value, choices](const std::string& word) { value = choices.at(word); };
    text(name, take, "", help)->check(CLI::IsMember(words));
  }

 private:
  template <class Value, class Target>
  static std::function<void(const Value&)> taker(Target& target) {
    if constexpr (std::is_invocable_v<Target, Value>) {
      return target;
    } else {
      return [&target](const Value& value) { target = value; };
    }
  }
  template <class Value>
  CLI::Option* add(const char* name, const std::function<void(const Value&)>& take,
                   const char* form, const char* help) const {
    return app_->add_option_function<Value>(name, take, help)->type_name(form)->group(heading_);
  }

  static std::string finite_fault(const std::string& text) {
    return std::isfinite(parse_number(text).value_or(NAN))
               ? ""
               : shown(text) + " is not a finite number";
  }
  static CLI::Validator whole(bool with_sign) {
    return {[with_sign](std::string& text) {
              const bool has_sign = with_sign && (text.starts_with('-') || text.starts_with('+'));
              const std::optional<std::size_t> value = parse_count(text.substr(has_sign ? 1 : 0));
              if (!value)
                return shown(text) + " is not a whole number" + (with_sign ? "" : " from 0");
              // Else a leading zero would mean octal.
              text = (text.starts_with('-') ? "-" : "") + std::to_string(*value);
              return std::string();
            },
            ""};
  }

  CLI::App* app_;
  std::string heading_;
};

}  // namespace peanut::cli
