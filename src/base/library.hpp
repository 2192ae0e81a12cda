#pragma once

#include <string>
#include <string_view>

namespace texrender {

/// A shared library that is opened at run time, and stays open.
class Library {
public:
  /// If it does not open, the error says `need`, then why, then `remedy`.
  Library(std::string file, std::string_view need, std::string_view remedy);

  template <class Function>
  Function find(const char* name) const {
    return reinterpret_cast<Function>(address_of(name));
  }

private:
  void* address_of(const char* name) const;

  std::string file_;
  void* handle_ = nullptr;
};

}  // namespace texrender
