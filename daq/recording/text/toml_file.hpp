#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "models/signal/range.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

/// A table of a TOML file. Every failure is an InputError that names the file and line.
class TomlTable {
 public:
  static TomlTable open(const std::filesystem::path& path);
  static TomlTable parse(const std::string& source, std::string_view text);

  /// In the file's order.
  std::vector<std::string> names() const;
  bool has(std::string_view name) const;
  /// Refuses any other name, since a misspelt setting would silently keep its default.
  void allow_only(const std::vector<std::string_view>& allowed) const;

  /// Numbers and truth values are given as text too.
  std::optional<std::string> text(std::string_view name) const;
  std::string required_text(std::string_view name) const;
  std::optional<double> number(std::string_view name, Range plausible = {-1e12, 1e12}) const;
  double required_number(std::string_view name, Range plausible = {-1e12, 1e12}) const;
  bool flag(std::string_view name, bool fallback = false) const;

  // Each is empty if absent.
  std::vector<std::string> texts(std::string_view name) const;
  std::vector<double> numbers(std::string_view name) const;
  TomlTable table(std::string_view name) const;
  std::vector<TomlTable> tables(std::string_view name) const;

  InputError error(std::string_view name, const Phrase& cause) const;

 private:
  struct Node;
  explicit TomlTable(Node node);
  std::shared_ptr<const Node> node_;
};

/// `text` in quotes, as TOML writes it.
std::string toml_string(const std::string& text);

}  // namespace pftlab
