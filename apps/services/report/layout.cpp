#include "apps/services/report/layout.hpp"

#include <set>
#include "daq/recording/files.hpp"
#include "daq/recording/text/limits.hpp"
#include "daq/recording/text/text_lines.hpp"
#include "daq/recording/text/toml_file.hpp"
#include "models/study/catalogue.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/host/registry.hpp"

namespace pftlab {

namespace {

constexpr auto kPartChoices = std::to_array<LayoutChoice>({{"results", "Tables and curves"},
                                                           {"dosing", "A challenge"},
                                                           {"comment", "Technician's comment"},
                                                           {"history", "History"},
                                                           {"drugs", "Drugs"},
                                                           {"testing", "How it was tested"},
                                                           {"earlier", "Earlier values"},
                                                           {"interpretation", "Interpretation"},
                                                           {"headline", "Headline alone"},
                                                           {"plain", "In plain words"},
                                                           {"visits", "Table of visits"},
                                                           {"trends", "Plots over time"},
                                                           {"trials", "Every trial"}});
constexpr auto kColumnChoices = std::to_array<LayoutChoice>({{"predicted", "Predicted"},
                                                             {"lln", "LLN"},
                                                             {"uln", "ULN"},
                                                             {"z", "z-score"},
                                                             {"percent", "% of predicted"},
                                                             {"scale", "Scale of z"}});
constexpr auto kPictureChoices =
    std::to_array<LayoutChoice>({{"flow-volume", "Flow-volume"},
                                 {"volume-time", "Volume-time"},
                                 {"volumes", "Bars of the volumes"},
                                 {"tests", "Curves of further tests"}});

constexpr std::size_t kLongestMargin = 600;

std::filesystem::path shipped_layouts() { return installation_folder() / "share/pftlab/layouts"; }

template <typename Kind>
std::vector<Kind> chosen_in(const TomlTable& file, const char* name,
                            std::span<const LayoutChoice> choices) {
  std::vector<Kind> chosen;
  for (const std::string& word : file.texts(name)) {
    const auto found = std::ranges::find_if(
        choices, [&](const LayoutChoice& one) { return same_name(one.id, word); });
    if (found == choices.end()) {
      std::vector<std::string> ids;
      for (const LayoutChoice& one : choices) ids.emplace_back(one.id);
      throw file.error(name,
                       phrase("has {}, which is not known; use {}", excerpt(word), joined(ids)));
    }
    if (const auto kind = static_cast<Kind>(found - choices.begin());
        std::ranges::count(chosen, kind) == 0)
      chosen.push_back(kind);
  }
  return chosen;
}

template <typename Kind>
std::string listed_in_toml(const std::vector<Kind>& kinds, std::span<const LayoutChoice> choices) {
  std::vector<std::string> words;
  words.reserve(kinds.size());
  for (const Kind kind : kinds)
    words.push_back(toml_string(std::string(choices[static_cast<std::size_t>(kind)].id)));
  return joined(words);
}

std::string margin_text(const TomlTable& file, const char* name) {
  std::string text = file.text(name).value_or("");
  if (text.size() > kLongestMargin || std::ranges::count(text, '\n') > 5)
    throw file.error(name, "is too long for every page: keep it to six short lines");
  return text;
}

void add_further_rows(Layout& layout) {
  for (const auto& test : Registry::installed().tests()) {
    const SectionInfo section = section_of(test->info());
    if (section.place < kFurtherTestsPlace) continue;
    for (const std::string& index : section.in_brief.empty() ? section.trends : section.in_brief)
      add_once(layout.rows, index);
  }
}

}  // namespace

std::span<const LayoutChoice> layout_parts() { return kPartChoices; }
std::span<const LayoutChoice> layout_columns() { return kColumnChoices; }
std::span<const LayoutChoice> layout_pictures() { return kPictureChoices; }

Layout parse_layout(const std::string& source, std::string_view text) {
  Registry::installed();  // The rows may be the plugins' indices.
  const TomlTable file = TomlTable::parse(source, text);
  file.allow_only(
      {"title", "head", "foot", "sections", "rows", "columns", "plots", "earlier_visits"});
  Layout layout{file.required_text("title"),
                margin_text(file, "head"),
                margin_text(file, "foot"),
                chosen_in<Layout::Part>(file, "sections", kPartChoices),
                {},
                chosen_in<Layout::Column>(file, "columns", kColumnChoices),
                chosen_in<Layout::Picture>(file, "plots", kPictureChoices),
                static_cast<int>(file.number("earlier_visits", {0, 6}).value_or(3))};
  for (const std::string& name : file.texts("rows")) {
    if (same_name(name, "further")) {
      add_further_rows(layout);
      continue;
    }
    const IndexInfo* index = find_index(name);
    // A plugin that was skipped must not take a shipped layout with it.
    if (index == nullptr && !source.starts_with(shipped_layouts().string()))
      throw file.error("rows", phrase("has {}, which is not an index", excerpt(name)));
    if (index != nullptr)
      add_once(layout.rows, index->view_of.empty() ? index->id : index->view_of);
  }
  return layout;
}

std::string to_toml(const Layout& layout) {
  std::vector<std::string> rows;
  std::ranges::transform(layout.rows, std::back_inserter(rows), toml_string);
  return fmt::format(
      "title = {}\nhead = {}\nfoot = {}\nsections = [{}]\nrows = [{}]\ncolumns = [{}]\nplots = "
      "[{}]\nearlier_visits = {}\n",
      toml_string(layout.title), toml_string(layout.head), toml_string(layout.foot),
      listed_in_toml(layout.parts, kPartChoices), joined(rows),
      listed_in_toml(layout.columns, kColumnChoices), listed_in_toml(layout.plots, kPictureChoices),
      layout.earlier_visits);
}

std::filesystem::path own_layout_file(const std::filesystem::path& home, const std::string& name) {
  return home / "layouts" / (name + ".toml");
}

std::vector<std::string> layout_names(const std::filesystem::path& home) {
  std::set<std::string> others;
  for (const std::filesystem::path& folder : {home / "layouts", shipped_layouts()}) {
    std::error_code absent;
    for (const std::filesystem::path& file : std::filesystem::directory_iterator(folder, absent)) {
      if (file.extension() == ".toml" && file.stem() != kUsualLayout) others.insert(file.stem());
    }
  }
  std::vector<std::string> names{kUsualLayout};
  names.insert(names.end(), others.begin(), others.end());
  return names;
}

Layout find_layout(const std::filesystem::path& home, const std::string& name) {
  const std::string wanted = name.empty() ? kUsualLayout : name;
  const auto read = [](const std::filesystem::path& file) {
    return parse_layout(file, TextLines::open(file).rest(limits::kSettingsBytes));
  };
  if (wanted.ends_with(".toml")) return read(wanted);
  for (const std::string& known : layout_names(home)) {
    if (same_name(known, wanted))
      return read(!home.empty() && exists(own_layout_file(home, known))
                      ? own_layout_file(home, known)
                      : shipped_layouts() / (known + ".toml"));
  }
  throw InputError(phrase("{} is not a layout; use {}", excerpt(name), joined(layout_names(home))));
}

}  // namespace pftlab
