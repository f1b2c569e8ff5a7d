#include "apps/services/tables/person_row.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "models/study/facts.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr double kLeastPercent = 5;  // No share of a lung volume is between 1 and this.
constexpr std::size_t kMostSexWords = 16;
constexpr std::array kGliGroups{"caucasian", "africanamerican", "neasian", "seasian", "othermixed"};

bool means_missing(std::string_view text) {
  if (text.empty() || text == "." || text == "-") return true;
  const std::string word =
      text.size() > 4 || std::isalpha(static_cast<unsigned char>(text.back())) == 0 ? ""
                                                                                    : folded(text);
  return word == "na" || word == "nan" || word == "null";
}

std::optional<Sex> sex_in_any_language(std::string_view text) {
  const std::string word = plain_word(text);
  const auto is_among = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, word) > 0;
  };
  if (is_among({"h", "v", "homme", "masculin", "mannlich", "maennlich", "mann", "hombre", "varon",
                "masculino"}))
    return Sex::male;
  if (is_among({"w", "femme", "feminin", "weiblich", "frau", "mujer", "femenino"}))
    return Sex::female;
  return parse_sex(word);
}

}  // namespace

PersonRow::PersonRow(const TableLayout& layout, const TableMapping& mapping)
    : layout_(layout), date_order_(mapping.date_order), values_(layout.indices().size()) {
  for (const std::string& assignment : mapping.sex_codes) {
    auto [code, word] = sides_of(assignment, "CODE=SEX");
    if (!parse_sex(word)) std::swap(code, word);
    if (!parse_sex(word))
      throw InputError(phrase("{} must give a code for male or female", excerpt(assignment)));
    sex_codes_.emplace_back(code, *parse_sex(word));
  }
  const auto header_is = [&](Fact fact, std::string_view word) {
    return layout.fact(fact) && plain_word(layout.names()[layout.fact(fact)->place]) == word;
  };
  m_is_ambiguous_ = header_is(Fact::sex, "sexo") || header_is(Fact::sex, "genero");
  has_gli_codes_ = header_is(Fact::group, "ethnic");
  for (std::size_t k = 0; k < kFactCount; ++k) {
    const auto one = static_cast<Fact>(k);
    if (layout.fact(one) && (one >= Fact::weight || one == Fact::arm_span))
      has_circumstances_ = true;
  }
}

void PersonRow::learn_sex_letters(const Cells& cells) {
  const std::string letter = folded(cell(cells, Fact::sex));
  if (letter != "f" && letter != "h" && letter != "v") return;
  if (std::ranges::count(sex_codes_, "m", [](const auto& code) { return folded(code.first); }) > 0)
    return;
  // French has H beside F, and never an M that means a woman.
  for (const char* code : {"M", "m"})
    sex_codes_.emplace_back(code, letter == "f" || !m_is_ambiguous_ ? Sex::male : Sex::female);
}

std::string_view PersonRow::cell(const Cells& cells, Fact fact) const {
  return layout_.fact(fact) ? cells[layout_.fact(fact)->place] : std::string_view();
}

std::optional<double> PersonRow::read_number(const Cells& cells,
                                             const TableLayout::Column& column) {
  const std::string_view text = cells[column.place];
  const std::string& name = layout_.names()[column.place];
  if (column.scale == 0.001 && may_be_thousands(text)) {
    problems_.push_back(
        phrase("{} {} is ambiguous; save it without thousands separators", name, excerpt(text)));
    return std::nullopt;
  }
  if (const auto value = parse_number(text)) return *value * column.scale;
  if (const std::size_t digits = text.find_first_not_of("0123456789.,-");
      digits > 0 && digits != std::string_view::npos) {
    const auto value = may_be_thousands(text.substr(0, digits))
                           ? std::nullopt
                           : parse_number(text.substr(0, digits));
    const auto stated = header_with_unit(name, trimmed(text.substr(digits)));
    if (const auto header = stated ? parse_header(*stated) : std::nullopt;
        value && header && header->index == column.index)
      return *value * header->scale;
  }
  if (!means_missing(text)) problems_.push_back(phrase("{} {}", name, number_problem(text)));
  return std::nullopt;
}

std::optional<double> PersonRow::read_index(const Cells& cells, const TableLayout::Column& column) {
  auto value = read_number(cells, column);
  if (!value) return value;
  const IndexInfo& index = *column.index;
  // Its size tells a fraction from a percentage, whatever the header says.
  if (const double written = *value / column.scale; index.is_share())
    value = written >= kLeastPercent ? written / 100 : written;
  return value;
}

std::optional<Date> PersonRow::read_date(const Cells& cells, Fact fact) {
  if (means_missing(cell(cells, fact))) return std::nullopt;
  try {
    return parse_date(cell(cells, fact), date_order_);
  } catch (const AmbiguousDate& question) {
    problems_.push_back(phrase("{} {}, or give --date-order", name_of(fact), words_of(question)));
  } catch (const InputError& problem) {
    problems_.push_back(phrase("{} {}", name_of(fact), words_of(problem)));
  }
  return std::nullopt;
}

std::optional<Sex> PersonRow::read_sex(std::string_view text) {
  for (const auto& [code, sex] : sex_codes_) {
    if (code == text) return sex;
  }
  if (parse_number(text) || (m_is_ambiguous_ && same_name(text, "m"))) {
    problems_.push_back(phrase("sex is coded {}; state the coding with --sex-code", excerpt(text)));
    return std::nullopt;
  }
  const auto sex = sex_in_any_language(text);
  if (sex && sex_codes_.size() < kMostSexWords) sex_codes_.emplace_back(text, *sex);
  return sex;
}

void PersonRow::read_subject(const Cells& cells) {
  const auto number = [&](Fact fact) {
    return layout_.fact(fact) ? read_number(cells, *layout_.fact(fact)) : std::nullopt;
  };
  subject_.sex = read_sex(cell(cells, Fact::sex));
  const std::string_view group = cell(cells, Fact::group);
  if (means_missing(group))
    subject_.group.clear();
  else
    subject_.group = has_gli_codes_ && group.size() == 1 && group >= "1" && group <= "5"
                         ? kGliGroups.at(group[0] - '1')
                         : parse_group(group);
  subject_.age_y = number(Fact::age);
  if (const auto born = subject_.age_y ? std::nullopt : read_date(cells, Fact::birth_date)) {
    if (const auto tested = read_date(cells, Fact::test_date))
      subject_.age_y = age_between(*born, *tested);
  }
  subject_.height_cm = number(Fact::height);
  const auto span_cm = subject_.height_cm ? std::nullopt : number(Fact::arm_span);
  subject_.height_from_arm_span = span_cm.has_value();
  if (span_cm) subject_.height_cm = height_from_arm_span(*span_cm, subject_);
}

void PersonRow::read_circumstances(const Cells& cells) {
  const auto quietly = [&](Fact fact) {
    const auto value = parse_number(cell(cells, fact));
    return value ? std::optional(*value * layout_.fact(fact)->scale) : std::nullopt;
  };
  const auto within = [&](Fact fact, const NumberFact& declared) -> std::optional<double> {
    const auto value = layout_.fact(fact) ? read_number(cells, *layout_.fact(fact)) : std::nullopt;
    if (!value || declared.range.holds(*value)) return value;
    problems_.push_back(phrase("{} {:g} is not plausible; check its unit", declared.key, *value));
    return std::nullopt;
  };
  subject_.weight_kg = quietly(Fact::weight);
  arm_span_cm_ = quietly(Fact::arm_span);
  subject_.hb_g_dL = within(Fact::hb, fact::kHb);
  subject_.cohb_pct = within(Fact::cohb, fact::kCohb);
  subject_.segments_removed = within(Fact::segments, fact::kSegmentsRemoved);
  subject_.has_never_smoked =
      layout_.fact(Fact::smoking) && never_smoked(cell(cells, Fact::smoking));
  subject_.conditions = 0;
  subject_.is_pregnant = false;
  // Such a column may hold a study's own words, which name no condition of ours.
  try {
    if (const auto text = cell(cells, Fact::pregnant); !means_missing(text))
      subject_.is_pregnant = Facts{{fact::kPregnant(text)}}.flag(fact::kPregnant);
    if (const auto text = cell(cells, Fact::condition); !means_missing(text))
      subject_.conditions = Facts{{fact::kCondition(text)}}.choices(fact::kCondition);
  } catch (const InputError&) {
    subject_.conditions = 0;
  }
}

void PersonRow::read(const Cells& cells) {
  problems_.clear();
  if (const std::size_t width = layout_.names().size(); cells.filled() > width) {
    problems_.push_back(phrase("the row has {} cells under {} columns", cells.filled(), width));
    subject_ = {};
    std::ranges::fill(values_, std::nullopt);
    return;
  }
  read_subject(cells);
  if (has_circumstances_) read_circumstances(cells);
  method_ = layout_.fact(Fact::method) ? parse_method(cell(cells, Fact::method)) : "";
  for (std::size_t k = 0; k < values_.size(); ++k)
    values_[k] = read_index(cells, layout_.indices()[k]);
}

}  // namespace pftlab
