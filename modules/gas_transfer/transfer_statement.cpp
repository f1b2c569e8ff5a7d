#include "modules/gas_transfer/transfer_statement.hpp"
#include <algorithm>
#include "models/interpretation/wording.hpp"
#include "models/study/catalogue.hpp"
#include "modules/gas_transfer/formulas.hpp"

namespace pftlab::gas_transfer {
namespace {

constexpr double kEvenlyMixedShare = 0.8;  // Our own.
constexpr const char* kBestPartsOnly =
    "KCO is high only because the gas reached just the best parts of the lung.";

class TransferReading {
 public:
  TransferReading(const StudyResults& study, const TestResult& result)
      : study_(study),
        result_(result),
        index_(shown_as("TLCO", result.units)),
        blood_(result.values.has("TLCO_Hb") ? "_Hb" : ""),
        kco_index_(shown_as("KCO" + blood_, result.units)),
        transfer_(score(index_ + blood_)),
        va_(score("VA")),
        kco_(score(kco_index_)) {}

  Statement statement() const {
    if (!transfer_) return unpredicted();
    Statement made = Statement::of("",
                                   in_turn({verdict(),
                                            transfer_->low()    ? why_low()
                                            : transfer_->high() ? why_high()
                                                                : why_normal(),
                                            against_tlc(), limits()}),
                                   {});
    for (const std::string& index : {index_ + blood_, std::string("VA"), kco_index_}) {
      const auto scored = score(index);
      if (!scored) continue;
      made.reasons.push_back(against_limits(index, *scored));
      made.values.set(index, scored->value);
      made.values.set(index + "_z", scored->z);
    }
    if (transfer_->low() || transfer_->high())
      made.in_headline =
          at_age_y_ ? phrase("gas transfer is {} ({} {:.0f} % of that predicted at age {:g})",
                             state(), index_, transfer_->percent(), *at_age_y_)
                    : phrase("gas transfer is {} ({} {:.0f} % of predicted)", state(), index_,
                             transfer_->percent());
    if (transfer_->low()) made.gravity = gravity_of(*transfer_);
    return made;
  }

 private:
  std::optional<Score> score(const std::string& index) const {
    return study_.reading.references.nearest_score(index, value_of(result_.values, index),
                                                   study_.subject, {}, &at_age_y_);
  }
  bool is_obstructed() const { return study_.interpretation.lows.ratio == true; }
  bool has_small_va() const { return va_ && va_->low(); }
  /// Only then does a small VA have its cause outside the lung (Hughes and Pride, AJRCCM
  /// 2012;186:132).
  bool has_high_kco() const { return kco_ && kco_->percent() > 120; }
  bool is_young() const { return study_.subject.age_y < 30; }
  bool is_unevenly_mixed() const {
    return tlc_L() && result_.values.has("VA") &&
           result_.values.at("VA") < kEvenlyMixedShare * *tlc_L();
  }

  /// What destroys alveoli in someone like this, whose airways are obstructed.
  Phrase obstructive_cause() const {
    const Subject& subject = study_.subject;
    if (subject.has(Condition::transplant)) return "bronchiolitis obliterans";
    if (subject.has(Condition::cystic_fibrosis)) return "advanced cystic fibrosis";
    if (is_young())
      return "bronchiolitis obliterans, cystic fibrosis or lung damage from a premature birth";
    return subject.has_never_smoked ? "emphysema, which in a never-smoker calls for alpha-1 "
                                      "antitrypsin, or to bronchiolitis"
                                    : "emphysema";
  }

  Phrase isolated_causes() const {
    std::vector<Phrase> causes{"pulmonary vascular disease",
                               "early fibrosis or other interstitial disease"};
    if (!is_young() && !study_.subject.has_never_smoked)
      causes.emplace_back("emphysema with or without fibrosis");
    if (!study_.subject.hb_g_dL) causes.emplace_back("anaemia (measure Hb)");
    return listed(causes);
  }
  bool says(std::string_view id) const { return study_.interpretation.statement(id) != nullptr; }

  Statement unpredicted() const {
    const Predicted predicted = study_.reading.references.predict(index_, study_.subject);
    const auto* reason = std::get_if<Phrase>(&predicted);
    const Phrase why = reason != nullptr ? *reason : "it is not positive";
    return Statement::of(
        "",
        phrase("{} is {}. It cannot be judged: {}.", index_,
               format_with_unit(index_, *value_of(result_.values, index_)), Phrase(why)),
        {why}, {{index_, *value_of(result_.values, index_)}});
  }

  Phrase state() const {
    const double z = transfer_->z;
    return transfer_->high()   ? "raised"
           : !transfer_->low() ? "normal"
           : z < -4            ? "severely reduced"
           : z < -2.5          ? "moderately reduced"
                               : "mildly reduced";
  }

  Phrase verdict() const {
    const Phrase words = phrase(
        blood_.empty() ? "Gas transfer is {} ({} {:.0f} % of predicted)."
                       : "Gas transfer is {} ({} {:.0f} % of predicted, allowing for the blood).",
        state(), index_, transfer_->percent());
    const auto plain = score(index_);
    return plain && plain->low() && !transfer_->low()
               ? in_turn({words, "The Hb or COHb explains why it is low without that allowance."})
               : words;
  }

  Phrase cause_outside_the_lung() const {
    return study_.subject.is_pregnant                     ? "the pregnancy"
           : study_.subject.has(Condition::neuromuscular) ? "the neuromuscular disease"
           : says("obesity")                              ? "obesity"
           : says("weakness")                             ? "weak respiratory muscles"
                              : "weak respiratory muscles, the chest wall or a resection";
  }

  Phrase why_low() const {
    const Lows& lows = study_.interpretation.lows;
    if (!has_small_va() && is_obstructed())
      return phrase("With obstruction, this points to {}.", obstructive_cause());
    const auto tlc = study_.reading.references.nearest_score("TLC", tlc_L(), study_.subject);
    if (!va_ && lows.tlc.value_or(tlc ? tlc->low() : lows.capacity == true))
      return "With the small lungs, this suggests interstitial disease, such as fibrosis.";
    if (!has_small_va())
      return phrase(va_ ? "With a normal VA, the causes to consider are {}."
                        : "The causes to consider are {}.",
                    isolated_causes());
    if (!kco_) return "VA is low too.";
    if (has_high_kco() && (is_obstructed() || is_unevenly_mixed())) return kBestPartsOnly;
    if (has_high_kco())
      return phrase(
          "VA is low and KCO is high, so the lungs are sound but not fully expanded, as with {}.",
          cause_outside_the_lung());
    const Phrase loss =
        kco_->low() ? "VA and KCO are low too" : "VA is low, and KCO has not risen to match";
    if (study_.interpretation.pattern == Pattern::mixed && !is_young())
      return phrase(
          "{}: with the mixed pattern, this suggests emphysema together with interstitial disease.",
          loss);
    if (is_obstructed() && !tlc_L())
      return phrase(
          "{}: with obstruction, this points to {}. Measure TLC, to tell uneven mixing of the gas "
          "from added restriction.",
          loss, obstructive_cause());
    return phrase(is_obstructed()
                      ? "{}: with obstruction, this points to {}, with uneven mixing of the gas."
                      : "{}: this loss of alveoli suggests interstitial disease, such as fibrosis.",
                  loss, obstructive_cause());
  }

  Phrase why_high() const {
    return is_obstructed()              ? "With obstruction, this favours asthma."
           : study_.subject.is_pregnant ? "This is common early in pregnancy."
           : says("obesity")            ? "This is common in obesity."
                             : "This means more blood in the lung, as in asthma, obesity, "
                               "polycythaemia, a shunt or bleeding.";
  }

  Phrase why_normal() const {
    if (is_obstructed() && has_high_kco() && (has_small_va() || is_unevenly_mixed()))
      return kBestPartsOnly;
    if (is_obstructed() && kco_ && kco_->low() && !is_young())
      return "KCO is low, so with the obstruction early emphysema is possible.";
    if (is_obstructed())
      return says("central_airway") ? "That fits a narrow central airway with sound lungs."
             : is_young()
                 ? "With obstruction, this favours asthma or another disease of the airways."
                 : "With obstruction, this favours asthma or chronic bronchitis over emphysema.";
    const Lows& lows = study_.interpretation.lows;
    if (says("obesity") && !has_small_va() && lows.tlc != true)
      return "So the lungs themselves appear sound, as is usual in obesity.";
    if (!kco_ || !(has_small_va() || lows.tlc.value_or(lows.capacity == true)))
      return kco_ && kco_->high() ? "KCO is high." : Phrase();
    return has_high_kco() ? phrase(
                                "KCO is high, which points to a cause outside the lung for the "
                                "small volumes, such as {}.",
                                cause_outside_the_lung())
                          : "KCO is not high, so early interstitial disease is not excluded.";
  }

  /// A drug hardly changes it, so that of any stage in the same posture serves.
  std::optional<double> tlc_L() const {
    if (const auto own_L = study_.values(result_.stage).find("TLC")) return own_L;
    for (const auto& [stage, measured] : study_.stages) {
      if (stage.posture == result_.stage.posture && measured.values.has("TLC"))
        return measured.values.at("TLC");
    }
    return std::nullopt;
  }

  Phrase against_tlc() const {
    const auto va_L = result_.values.find("VA");
    const auto total_L = tlc_L();
    const bool is_advised = says("advice") || (is_obstructed() && transfer_->low());
    if (!total_L && has_small_va() && !is_advised) return "Measure TLC, since VA is low.";
    if (!va_L || !total_L) return {};
    if (lies_above_tlc(*va_L, *total_L))
      return "VA lies above TLC, so one of them is wrong: read this with caution.";
    if (*va_L >= kEvenlyMixedShare * *total_L) return {};
    return phrase("VA is only {:.0f} % of TLC, so the gas did not reach all of the lung.",
                  100 * *va_L / *total_L);
  }

  Phrase limits() const {
    const std::string& group = study_.subject.group;
    const EquationSet* set = study_.reading.references.set_for(index_);
    const bool is_borrowed =
        transfer_->low() && set->id == "gli-2017" && !group.empty() && group != "caucasian";
    return in_turn(
        {at_age_y_ ? phrase("The limits are those of {} at age {:g}, the nearest that it covers.",
                            set->title, *at_age_y_)
                   : "",
         result_.repeatable == false ? "It was not shown to be repeatable." : "",
         is_borrowed ? "GLI 2017 was made for people of European ancestry." : ""});
  }

  const StudyResults& study_;
  const TestResult& result_;

  std::string index_;
  std::string blood_;  ///< The suffix of the indices whose predictions allow for it, if any do.
  std::string kco_index_;
  mutable std::optional<double> at_age_y_;  ///< Of the limits, for someone whom they do not cover.
  std::optional<Score> transfer_;
  std::optional<Score> va_;
  std::optional<Score> kco_;
};

}  // namespace

std::optional<Statement> transfer_statement(const StudyResults& study) {
  const TestResult* withheld = nullptr;
  for (const TestResult* result : study.results) {
    if (result->values.has("TLCO")) return TransferReading(study, *result).statement();
    if (result->test == "dlco") withheld = result;
  }
  if (withheld == nullptr) return std::nullopt;
  return Statement::of("", "Gas transfer was tried, but gave no value that can be trusted.",
                       withheld->reasons());
}

}  // namespace pftlab::gas_transfer
