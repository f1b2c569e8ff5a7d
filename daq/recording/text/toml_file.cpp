#include "daq/recording/text/toml_file.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "daq/recording/text/text_lines.hpp"

namespace pftlab {

struct TomlTable::Node {
  std::string source;
  std::shared_ptr<const toml::table> root;
  const toml::table* table = nullptr;

  Node child(const toml::table* inner) const { return {source, root, inner}; }
};

namespace {

template <typename Convert>
auto list_of(const TomlTable& owner, const toml::node* node, std::string_view name,
             const std::string& kind, Convert convert) {
  std::vector<typename std::invoke_result_t<Convert, const toml::node&>::value_type> items;
  if (node == nullptr) return items;
  if (!node->is_array()) throw owner.error(name, phrase("must be a list of {}", kind));
  for (const toml::node& element : *node->as_array()) {
    auto item = convert(element);
    if (!item) throw owner.error(name, phrase("must be a list of {}", kind));
    items.push_back(std::move(*item));
  }
  return items;
}

/// toml++ bounds the depth of brackets, but not that of dotted names.
void check_nesting(const std::string& source, std::string_view text) {
  if (text.size() > limits::kSettingsBytes) throw too_large(source, limits::kSettingsBytes);
  std::size_t line = 1;
  std::size_t dots = 0;
  for (char before = 0; const char c : text) {
    if (c == '\n') ++line;
    if (c == '\n' || c == ',') dots = 0;
    if (c == '.' && before != '.' && ++dots > limits::kNesting)
      throw InputError(source, line,
                       phrase("names are nested more than {} deep", limits::kNesting));
    before = c;
  }
}

}  // namespace

TomlTable::TomlTable(Node node) : node_(std::make_shared<Node>(std::move(node))) {}

TomlTable TomlTable::open(const std::filesystem::path& path) {
  return parse(path, TextLines::open(path).rest(limits::kSettingsBytes));
}

TomlTable TomlTable::parse(const std::string& source, std::string_view text) {
  check_nesting(source, text);
  try {
    const auto root = std::make_shared<const toml::table>(toml::parse(text));
    return TomlTable({source, root, root.get()});
  } catch (const toml::parse_error& problem) {
    throw InputError(source, problem.source().begin.line, std::string(problem.description()));
  }
}

std::vector<std::string> TomlTable::names() const {
  std::vector<std::string> names;
  for (const auto& entry : *node_->table) names.emplace_back(entry.first.str());
  std::ranges::stable_sort(names, {}, [&](const std::string& name) {
    return node_->table->get(name)->source().begin.line;
  });
  return names;
}

bool TomlTable::has(std::string_view name) const { return node_->table->contains(name); }

void TomlTable::allow_only(const std::vector<std::string_view>& allowed) const {
  for (const std::string& name : names()) {
    if (std::ranges::find(allowed, name) == allowed.end())
      throw error(name, phrase("is not known here; use {}", fmt::join(allowed, ", ")));
  }
}

std::optional<std::string> TomlTable::text(std::string_view name) const {
  const toml::node* node = node_->table->get(name);
  if (node == nullptr) return std::nullopt;
  if (node->is_string()) return node->value<std::string>();
  if (node->is_boolean()) return flag(name) ? "yes" : "no";
  if (node->is_number()) return fmt::format("{}", *node->value<double>());
  throw error(name, "must be text in quotes");
}

std::string TomlTable::required_text(std::string_view name) const {
  std::string value = text(name).value_or("");
  if (value.find_first_not_of(' ') == std::string::npos) throw error(name, "is missing");
  return value;
}

std::optional<double> TomlTable::number(std::string_view name, Range plausible) const {
  const toml::node* node = node_->table->get(name);
  if (node == nullptr) return std::nullopt;
  if (!node->is_number()) throw error(name, "must be a number");
  const double value = node->value_or(std::nan(""));
  if (!plausible.holds(value))
    throw error(name, phrase("{:g} is outside {:g} to {:g}", value, plausible.from, plausible.to));
  return value;
}

double TomlTable::required_number(std::string_view name, Range plausible) const {
  if (const auto value = number(name, plausible)) return *value;
  throw error(name, "is missing");
}

bool TomlTable::flag(std::string_view name, bool fallback) const {
  const toml::node* node = node_->table->get(name);
  if (node != nullptr && !node->is_boolean()) throw error(name, "must be true or false");
  return node == nullptr ? fallback : node->as_boolean()->get();
}

std::vector<std::string> TomlTable::texts(std::string_view name) const {
  return list_of(*this, node_->table->get(name), name, "texts",
                 [](const toml::node& node) { return node.value<std::string>(); });
}

std::vector<double> TomlTable::numbers(std::string_view name) const {
  return list_of(*this, node_->table->get(name), name, "numbers", [](const toml::node& node) {
    return node.is_number() && std::isfinite(node.value_or(0.0)) ? node.value<double>()
                                                                 : std::nullopt;
  });
}

TomlTable TomlTable::table(std::string_view name) const {
  static const toml::table empty;
  const toml::node* node = node_->table->get(name);
  if (node != nullptr && !node->is_table()) throw error(name, "must be a table");
  return TomlTable(node_->child(node == nullptr ? &empty : node->as_table()));
}

std::vector<TomlTable> TomlTable::tables(std::string_view name) const {
  return list_of(*this, node_->table->get(name), name, "tables", [&](const toml::node& node) {
    return node.is_table() ? std::optional(TomlTable(node_->child(node.as_table()))) : std::nullopt;
  });
}

InputError TomlTable::error(std::string_view name, const Phrase& cause) const {
  const toml::node* node = node_->table->get(name);
  return {node_->source, (node == nullptr ? node_->table : node)->source().begin.line,
          phrase("{} {}", name, cause)};
}

std::string toml_string(const std::string& text) {
  std::ostringstream written;
  written << toml::toml_formatter(toml::value(text), toml::format_flags::allow_unicode_strings);
  return written.str();
}

}  // namespace pftlab
