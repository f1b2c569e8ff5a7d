#include "apps/services/tables/headers.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "models/words/text.hpp"

namespace pftlab {
namespace {

using Units = std::vector<std::pair<std::string_view, double>>;
using Names = std::vector<std::string_view>;

struct FactNames {
  Fact fact;
  Names english;
  Names foreign;
  Units units{{"", 1}};
};

std::optional<double> scale_of(std::string_view word, std::string_view name, const Units& units) {
  if (name.empty() || !word.starts_with(name)) return std::nullopt;
  const auto unit = std::ranges::find(units, word.substr(name.size()), &Units::value_type::first);
  return unit == units.end() ? std::nullopt : std::optional(unit->second);
}

std::optional<Header> parse_fact(std::string_view word) {
  static const Units lengths{{"", 1},     {"cm", 1},    {"m", 100},
                             {"mm", 0.1}, {"in", 2.54}, {"inches", 2.54}};
  static const Units ages{{"", 1},    {"y", 1},     {"yr", 1},   {"yrs", 1},          {"years", 1},
                          {"ans", 1}, {"jahre", 1}, {"anos", 1}, {"months", 1.0 / 12}};
  static const std::vector<FactNames> facts{
      {Fact::sex, {"sex", "gender"}, {"sexe", "geschlecht", "sexo", "genero", "genre"}},
      {Fact::age, {"age"}, {"alter", "edad"}, ages},
      {Fact::height,
       {"height", "ht", "stature"},
       {"taille", "grosse", "groesse", "korpergrosse", "koerpergroesse", "talla", "estatura",
        "altura"},
       lengths},
      {Fact::arm_span,
       {"armspan"},
       {"envergure", "armspanne", "armspannweite", "envergadura"},
       lengths},
      {Fact::group,
       {"group", "ethnicity", "ancestry"},
       {"ethnic", "ethnie", "ethnizitat", "etnia"}},
      {Fact::birth_date,
       {"birthdate", "dateofbirth", "dob"},
       {"datedenaissance", "datenaissance", "geburtsdatum", "fechadenacimiento",
        "fechanacimiento"}},
      {Fact::test_date,
       {"testdate", "date", "visitdate"},
       {"dateexamen", "datedelexamen", "datum", "untersuchungsdatum", "testdatum", "fecha",
        "fechadelaprueba"}},
      {Fact::method, {"tlcmethod"}, {"method", "methode", "metodo"}},
      // These are only extras, so two columns that could be one of them are no error.
      {Fact::weight,
       {},
       {"weight", "wt", "gewicht", "poids", "peso"},
       {{"", 1}, {"kg", 1}, {"lb", 0.4536}, {"lbs", 0.4536}}},
      {Fact::hb,
       {},
       {"hb", "hgb", "haemoglobin", "hemoglobin"},
       {{"", 1}, {"gdl", 1}, {"gl", 0.1}, {"mmoll", 1.611}}},
      {Fact::cohb, {}, {"cohb"}, {{"", 1}, {"pct", 1}}},
      {Fact::condition, {}, {"condition"}},
      {Fact::pregnant, {}, {"pregnant"}},
      {Fact::smoking, {}, {"smoking"}},
      {Fact::segments, {}, {"segmentsremoved"}},
  };
  for (const FactNames& fact : facts) {
    for (const Names* names : {&fact.english, &fact.foreign}) {
      for (const std::string_view name : *names) {
        if (const auto scale = scale_of(word, name, fact.units))
          return Header{
              .fact = fact.fact, .scale = *scale, .doubt = names == &fact.english ? 0 : 1};
      }
    }
  }
  return std::nullopt;
}

const Units& units_of(const IndexInfo& index) {
  static const Units volumes{{"", 1},       {"l", 1},     {"ml", 0.001}, {"litres", 1},
                             {"liters", 1}, {"liter", 1}, {"litros", 1}};
  static const Units flows{{"", 1}, {"ls", 1}, {"lsec", 1}, {"mls", 0.001}, {"lmin", 1.0 / 60}};
  static const Units ratios{{"", 1}, {"ratio", 1}, {"pct", 0.01}, {"percent", 0.01}};
  static const Units others{{"", 1}};
  return index.unit == "L"     ? volumes
         : index.unit == "L/s" ? flows
         : index.unit.empty()  ? ratios
                               : others;
}

std::optional<Header> parse_index(std::string_view word) {
  static const std::vector<std::pair<std::string_view, Names>> foreign{
      {"FEV1", {"vems", "vem", "vef1"}},
      {"FVC", {"cvf"}},
      {"FEV1_FVC", {"vemscvf", "vef1cvf", "fev1cvf", "fev1pctfvc", "tiffeneau"}},
      {"FEV1_VC", {"vemscv", "vemscvl", "fev1pctvc", "fev1pctvcmax", "fev1vcmax"}},
      {"VC", {"cv", "cvl", "vcmax", "vk"}},
      {"TLC", {"cpt"}},
      {"RV", {"vr"}},
      {"RV_TLC", {"vrcpt", "rvpcttlc"}},
      {"FRC", {"crf"}},
      {"FRC_TLC", {"crfcpt"}},
      {"IC", {"ci"}},
      {"ERV", {"vre"}},
      {"PEF", {"dep", "fem"}},
      {"FEF25_75", {"dem2575", "demm", "mef2575", "mmef2575", "mmef7525"}},
  };
  for (const IndexInfo& index : index_catalogue()) {
    for (const std::string& name : {folded(index.id), folded(index.alias)}) {
      if (const auto scale = scale_of(word, name, units_of(index)))
        return Header{.index = &index, .scale = *scale};
      if (name.empty() || !word.starts_with(name)) continue;
      for (const IndexInfo* named : {&index, in_other_unit(index)}) {
        if (named != nullptr && word.substr(name.size()) == folded(named->unit))
          return Header{.index = named};
      }
    }
  }
  for (const auto& [id, names] : foreign) {
    for (const std::string_view name : names) {
      const IndexInfo* index = word.starts_with(name) ? find_index(id) : nullptr;
      if (const auto scale =
              index == nullptr ? std::nullopt : scale_of(word, name, units_of(*index)))
        return Header{.index = index, .scale = *scale, .doubt = 1, .is_foreign = true};
    }
  }
  return std::nullopt;
}

/// A word beside an index's name. The longer come first.
struct Qualifier {
  std::string word;
  std::string_view meaning;  ///< A side of the bronchodilator, or the name of a method.
};

const std::vector<Qualifier> kCommonQualifiers({
    {"postbronchodilator", "post"},
    {"prebronchodilator", "pre"},
    {"postbd", "post"},
    {"prebd", "pre"},
    {"post", "post"},
    {"pre", "pre"},
    {"afterbd", "post"},
    {"beforebd", "pre"},
    {"after", "post"},
    {"before", "pre"},
    {"baseline", "pre"},
    {"basal", "pre"},
    {"apresbd", "post"},
    {"avantbd", "pre"},
    {"apres", "post"},
    {"avant", "pre"},
    {"nachlyse", "post"},
    {"vorlyse", "pre"},
    {"nach", "post"},
    {"vor", "pre"},
    {"despues", "post"},
    {"antes", "pre"},

    {"best", ""},
    {"actual", ""},
    {"measured", ""},
    {"ist", ""},
});

const std::vector<Qualifier>& qualifiers() {
  static const std::vector<Qualifier> all = [] {
    std::vector<Qualifier> list = kCommonQualifiers;
    for (const NamedMethod& method : named_methods().items()) {
      for (const std::string& word : split(method.name + " " + method.spellings, " "))
        list.push_back({folded(word), method.name});
    }
    std::ranges::stable_sort(list, std::greater(),
                             [](const Qualifier& one) { return one.word.size(); });
    return list;
  }();
  return all;
}

/// Takes up to `most` qualifiers out, wherever they stand, until an index is left.
// NOLINTNEXTLINE(misc-no-recursion): it goes `most` deep
std::optional<Header> parse_qualified(const std::string& word, int most) {
  if (auto header = parse_index(word)) return header;
  for (const auto& [qualifier, meaning] : qualifiers()) {
    const std::size_t at = most == 0 ? std::string::npos : word.find(qualifier);
    auto header = at == std::string::npos
                      ? std::nullopt
                      : parse_qualified(std::string(word).erase(at, qualifier.size()), most - 1);
    if (!header) continue;
    const bool is_method = !meaning.empty() && meaning != "pre" && meaning != "post";
    if (is_method) header->method = meaning;
    header->after_bronchodilator = header->after_bronchodilator || meaning == "post";
    header->doubt += std::array{1, 3, 4, 5}.at(static_cast<std::size_t>(kind_of_method(meaning)));
    return header;
  }
  return std::nullopt;
}

}  // namespace

std::string_view name_of(Fact fact) {
  return std::array{"sex",        "age_y",     "height_cm",  "arm_span_cm", "group",
                    "birth_date", "test_date", "tlc_method", "weight_kg",   "hb_g_dL",
                    "cohb_pct",   "condition", "pregnant",   "smoking",     "segments_removed"}
      .at(static_cast<std::size_t>(fact));
}

VolumeMethod kind_of_method(std::string_view name) {
  const auto methods = named_methods().items();
  const auto found = std::ranges::find(methods, name, &NamedMethod::name);
  return found == methods.end() ? VolumeMethod::plethysmography : found->kind;
}

std::string_view parse_method(std::string_view word) {
  const auto found = std::ranges::find(qualifiers(), plain_word(word), &Qualifier::word);
  return found == qualifiers().end() || found->meaning == "pre" || found->meaning == "post"
             ? ""
             : found->meaning;
}

std::optional<Header> parse_header(std::string_view text) {
  constexpr std::size_t kLongestHeader = 80;
  if (text.size() > kLongestHeader) return std::nullopt;
  std::string word = plain_word(text);
  if (const auto fact = parse_fact(word)) return fact;
  // FEV1 % is a share of the predicted value, not a volume; FEF25-75 % is only a name.
  const bool names_a_flow =
      std::ranges::any_of(std::array{"fef", "mef", "dem"},
                          [&](const char* name) { return word.find(name) != std::string::npos; });
  if (const std::size_t percent = text.find('%');
      percent != std::string_view::npos && !names_a_flow) {
    if (auto header = parse_qualified(word + "pct", 2)) return header;
    return parse_qualified(
        plain_word(text.substr(0, percent)) + "pct" + plain_word(text.substr(percent)), 2);
  }
  if (word != "ratio") return parse_qualified(word, 2);
  return Header{.index = find_index("FEV1_FVC"), .doubt = 2};
}

std::optional<std::string> header_with_unit(const std::string& header, std::string_view unit) {
  const std::vector<std::string> words = split(header, "_ ()[]");
  if (words.size() > 1 && folded(words.back()) == folded(unit)) return header;
  const std::string joint = fmt::format("{} ({})", header, unit);
  const auto before = parse_header(header);
  const auto after = parse_header(joint);
  // A word that is no unit may say that the value is something else, such as a prediction.
  if (!before || !after || before->scale != 1 || after->fact != before->fact ||
      after->index != before->index ||
      after->after_bronchodilator != before->after_bronchodilator || after->doubt > before->doubt)
    return std::nullopt;
  return joint;
}

}  // namespace pftlab
