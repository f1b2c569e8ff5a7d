#pragma once

#include <algorithm>
#include <filesystem>
#include <span>
#include <string>
#include <vector>
#include "models/words/phrase.hpp"

namespace pftlab {

/// What a report holds, and in what order. docs/layouts.md has the format. Whatever it says, the
/// report has the identity, the headline, any doubt, the reasons for what is withheld, and the
/// signature.
struct Layout {
  enum class Part {
    results,
    dosing,
    comment,
    history,
    drugs,
    testing,
    earlier,
    interpretation,
    headline,
    plain,
    visits,
    trends,
    trials
  };
  enum class Column { predicted, lln, uln, z, percent, scale };
  enum class Picture { flow_volume, volume_time, volumes, tests };

  std::string title;
  std::string head;
  std::string foot;
  std::vector<Part> parts;
  std::vector<std::string> rows;  ///< The indices that are shown, in their order. All if empty.
  std::vector<Column> columns;
  std::vector<Picture> plots;
  int earlier_visits = 3;

  bool has(Part part) const { return std::ranges::count(parts, part) > 0; }
  bool has(Picture plot) const { return std::ranges::count(plots, plot) > 0; }
};

/// One of the things that a layout can list: its word in the file, and its name for a user.
struct LayoutChoice {
  std::string_view id;
  std::string_view label;
};

// In the order of their enums.
std::span<const LayoutChoice> layout_parts();
std::span<const LayoutChoice> layout_columns();
std::span<const LayoutChoice> layout_pictures();

constexpr const char* kUsualLayout = "full";

Layout parse_layout(const std::string& source, std::string_view text);
std::string to_toml(const Layout& layout);

/// The lab's own, in its folder `layouts`, and those that are shipped. The usual one is first.
std::vector<std::string> layout_names(const std::filesystem::path& home);

/// By its name, or by the path of its file. An empty name gives the usual one. Throws InputError.
Layout find_layout(const std::filesystem::path& home, const std::string& name);

std::filesystem::path own_layout_file(const std::filesystem::path& home, const std::string& name);

}  // namespace pftlab
