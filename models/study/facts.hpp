#pragma once

#include <array>

#include "models/study/fact.hpp"

namespace pftlab::fact {

// The person, and the day of their visit.
inline constexpr TextFact kName{"name", "Name", Scope::person, Use::identifies};
inline constexpr TextFact kPatientId{"patient_id", "Patient's number", Scope::person,
                                     Use::identifies};
inline constexpr DateFact kBirthDate{
    "birth_date", "Date of birth", Scope::person, Use::identifies, "", "dob date_of_birth"};
inline constexpr TextFact kSex{"sex", "Sex at birth", Scope::person, Use::counts, "", "gender"};
inline constexpr TextFact kGroup{"group", "Ancestry", Scope::person};
inline constexpr DateFact kTestDate{"test_date", "Date of the test", Scope::visit, Use::identifies};
inline constexpr NumberFact kAge{
    "age_y",        "Age", "years", {0, 125}, Scope::visit, Use::counts, "y yr yrs year years",
    "age age_years"};
inline constexpr NumberFact kHeight{"height_cm",  "Height",    "cm", {0, 1e4},
                                    Scope::visit, Use::counts, "cm", "height"};
inline constexpr NumberFact kArmSpan{"arm_span_cm", "Arm span",  "cm", {0, 1e4},
                                     Scope::visit,  Use::counts, "cm", "arm_span"};
inline constexpr NumberFact kWeight{"weight_kg",  "Weight",    "kg", {0, 400},
                                    Scope::visit, Use::counts, "kg", "weight"};
inline constexpr NumberFact kHb{"hb_g_dL", "Hb", "g/dL", {2, 26}, Scope::visit};
inline constexpr NumberFact kCohb{"cohb_pct", "COHb", "%", {0, 50}, Scope::visit};
inline constexpr ChoicesFact kCondition{
    "condition", "Known conditions", Scope::visit, Use::counts,
    "transplant fibrosis neuromuscular cystic-fibrosis asthma copd"};
inline constexpr FlagFact kPregnant{"pregnant", "Pregnant", Scope::visit};
inline constexpr NumberFact kSegmentsRemoved{
    "segments_removed", "Segments to be removed, of 19", "", {0, 18}, Scope::visit};
inline constexpr TextFact kPosture{"posture", "Posture", Scope::visit, Use::counts_and_identifies};
inline constexpr TextFact kMedication{"medication", "Medication", Scope::visit, Use::identifies};
inline constexpr TextFact kSmoking{"smoking", "Smoking", Scope::visit, Use::counts_and_identifies};
inline constexpr TextFact kLastCigarette{"last_cigarette", "Last cigarette", Scope::visit,
                                         Use::identifies};
inline constexpr TextFact kDrugs{"drugs", "Drugs", Scope::visit, Use::identifies};
inline constexpr NumberFact kSinceCigarette{
    "hours_since_cigarette", "Time since the last cigarette", "h", {0, 1e6}, Scope::visit};
inline constexpr FlagFact kBronchodilatorAsked{
    "bronchodilator_asked", "A bronchodilator is asked for", Scope::visit, Use::shown};
inline constexpr TextFact kPreparation{"preparation", "Preparation", Scope::visit, Use::identifies};
inline constexpr TextFact kContraindications{"contraindications", "Contraindications", Scope::visit,
                                             Use::identifies};
inline constexpr TextFact kComment{"comment", "Comments", Scope::visit, Use::identifies};
inline constexpr FlagFact kNoseClip{"nose_clip", "Nose clip", Scope::visit, Use::shown};
inline constexpr FlagFact kLegalCase{"legal_case", "A legal case", Scope::visit, Use::identifies};
inline constexpr TextFact kBronchodilator{"bronchodilator", "Bronchodilator", Scope::visit,
                                          Use::identifies};
inline constexpr TimeFact kBronchodilatorTime{
    "bronchodilator_time", "When the bronchodilator was given", Scope::visit, Use::identifies};
inline constexpr NumberFact kBronchodilatorWait{
    "bronchodilator_wait_min", "Wait after the bronchodilator", "min", {0, 1440}, Scope::visit};

// The stage. Among a study's facts, the `*` is a stage's id.
inline constexpr ChoiceFact kPhase{"phase", "What has been given", Scope::stage, Use::counts,
                                   "pre post challenge"};
inline constexpr TextFact kAgent{"agent", "Agent", Scope::stage, Use::counts_and_identifies,
                                 "methacholine mannitol histamine exercise"};
inline constexpr NumberFact kDose{"dose_ug", "Dose", "µg", {0, 1e6}, Scope::stage};
inline constexpr NumberFact kConcentration{
    "concentration_mg_mL", "Concentration", "mg/mL", {0, 100}, Scope::stage};
inline constexpr TextFact kStage{"stage", "Name of the stage", Scope::stage,
                                 Use::counts_and_identifies};
inline constexpr TextFact kStageGiven{"stage_given", "Given", Scope::stage, Use::identifies};
inline constexpr TimeFact kStageTime{"stage_time", "When it was given", Scope::stage,
                                     Use::identifies};
inline constexpr NumberFact kSinceBronchodilator{"minutes_since_bronchodilator",
                                                 "Time since the bronchodilator",
                                                 "min",
                                                 {-1e6, 1e6},
                                                 Scope::stage};
inline constexpr TextFact kGivenIn{"stage_*", "Given", Scope::record, Use::identifies};
inline constexpr TimeFact kBeganAt{"*_time", "When the stage began", Scope::record,
                                   Use::identifies};
inline constexpr NumberFact kWaitIn{"*_wait_min", "Wait in the stage", "min",
                                    {0, 1440},    Scope::record,       Use::identifies};
inline constexpr NumberFact kLastedIn{"*_lasted_s",  "How long its dose took", "s", {0, 1e9},
                                      Scope::record, Use::identifies};
inline constexpr MessageFact kSkipped{"stage_skipped_*", "Not done", Scope::record,
                                      Use::identifies};

// A series of doses that a plugin leads. Each is a fact of the study, and a key of its recordings.
inline constexpr TextFact kDosingAgent{"challenge_agent", "Agent of the doses", Scope::visit,
                                       Use::counts_and_identifies, kAgent.words};
inline constexpr TextFact kScreening{"challenge_screening", "Contraindications to the doses",
                                     Scope::visit, Use::counts_and_identifies, "none"};
inline constexpr TextFact kAgreedBy{"challenge_agreed_by", "Physician who agreed to the doses",
                                    Scope::visit, Use::counts_and_identifies};
inline constexpr TextFact kLastDose{"challenge_last_dose", "Stage of the last dose", Scope::visit,
                                    Use::counts_and_identifies};
inline constexpr MessageFact kDosingStop{"challenge_stop", "Why the doses were stopped",
                                         Scope::visit, Use::counts_and_identifies};
inline constexpr NumberFact kDoseLasted{
    "challenge_lasted_s", "How long the last dose took", "s", {0, 1e9}, Scope::visit};
inline constexpr TextFact kDecision{"challenge_decision", "The physician's decision", Scope::visit,
                                    Use::counts_and_identifies};
inline constexpr NumberFact kSaturationIn{
    "challenge_spo2_*", "SpO2 in a stage", "%", {50, 100}, Scope::record};
inline constexpr TextFact kSymptomsIn{"challenge_symptoms_*", "Symptoms in a stage", Scope::record,
                                      Use::identifies};
inline constexpr NumberFact kSinceDose{"since_dose_s", "Time since the last dose", "s", {0, 1e9}};

// One trial.
inline constexpr TextFact kTest{"test", "Test"};
inline constexpr TextFact kOverrule{"overrule", "Verdicts by hand", Scope::trial,
                                    Use::counts_and_identifies};
inline constexpr TextFact kEditReason{"edit_reason", "Why a mark was moved", Scope::trial,
                                      Use::counts_and_identifies};
inline constexpr MessageFact kInterrupted{"interrupted", "A trial was interrupted", Scope::trial,
                                          Use::counts_and_identifies};
inline constexpr FlagFact kDamaged{"damaged", "Its samples were damaged"};
inline constexpr NumberFact kLostFrames{"lost_frames", "Frames that a device lost", "", {0, 1e9}};
inline constexpr NumberFact kLowestSaturation{
    "lowest_spo2_pct", "Lowest SpO2 during the trial", "%", {30, 100}};
inline constexpr TextFact kWaitOverride{"wait_override", "Why it began before the wait was over",
                                        Scope::trial, Use::counts_and_identifies};
inline constexpr ChoiceFact kDeviceVerdict{"device_verdict", "The device's own verdict",
                                           Scope::trial, Use::counts, "accepted rejected"};
inline constexpr FlagFact kSimulated{"simulated", "Simulated"};
inline constexpr NumberFact kOtherFev1{"FEV1", "FEV1 of another test", "L", {0.05, 15}};
inline constexpr NumberFact kOtherFvc{"FVC", "FVC of another test", "L", {0.05, 15}};
inline constexpr NumberFact kOtherVc{"VC", "VC of another test", "L", {0.05, 15}};
inline constexpr FlagFact kObstruction{"obstruction", "Another test found obstruction"};
inline constexpr TextFact kTestTime{"test_time", "Time of day", Scope::trial, Use::identifies};
inline constexpr TextFact kTechnician{"technician", "Technician", Scope::trial, Use::identifies};
inline constexpr TextFact kReferrer{"referrer", "Referred by", Scope::trial, Use::identifies};
inline constexpr TextFact kIndication{"indication", "Indication", Scope::trial, Use::identifies};
inline constexpr TextFact kAdministrativeSex{"administrative_sex", "Sex in the hospital's order",
                                             Scope::trial, Use::identifies};
inline constexpr MessageFact kTestsSkipped{"tests_skipped", "Not done", Scope::trial,
                                           Use::identifies};
inline constexpr TextFact kNote{"note", "Note", Scope::trial, Use::identifies};
inline constexpr ChoiceFact kDateOrder{"date_order", "Order of day and month", Scope::trial,
                                       Use::shown, "day-first month-first"};
inline constexpr NumberFact kStudy{
    "study", "The study that it was made for", "", {1, 1e9}, Scope::trial, Use::identifies};
inline constexpr TextFact kTrialId{"trial_id", "Id of a live trial", Scope::trial,
                                   Use::counts_and_identifies};
inline constexpr TextFact kTypedFrom{"typed_from", "Where typed values are from", Scope::trial,
                                     Use::counts_and_identifies};
inline constexpr NumberFact kTypedValue{"typed_*", "A typed value", "", {-1e9, 1e9}};
inline constexpr DateFact kVisitDate{"visit_date", "Date of an earlier visit", Scope::trial,
                                     Use::identifies};
inline constexpr NumberFact kVisitHeight{
    "visit_height_cm", "Height at that visit", "cm", {40, 260}};

// The instrument.
inline constexpr ChoiceFact kConditions{"conditions", "State of the gas", Scope::instrument,
                                        Use::counts, "BTPS ATPS ATP"};
inline constexpr ChoiceFact kExpiration{"expiration", "Sign of breathing out", Scope::instrument,
                                        Use::counts, "positive negative"};
inline constexpr NumberFact kRate{"rate_Hz", "Rate of sampling", "Hz", {1, 1e5}, Scope::instrument};
inline constexpr NumberFact kDelay{
    "*_delay_s", "Lag of a channel", "s", {-30, 30}, Scope::instrument};
inline constexpr NumberFact kPressure{
    "pressure_kPa", "Barometer", "kPa", {45, 115}, Scope::instrument};
inline constexpr NumberFact kTemperature{
    "temperature_C", "Room temperature", "°C", {-10, 50}, Scope::instrument};
inline constexpr NumberFact kHumidity{"humidity_pct", "Humidity", "%", {0, 100}, Scope::instrument};
inline constexpr NumberFact kSpirometerTemperature{
    "spirometer_temperature_C", "Spirometer's temperature", "°C", {-10, 50}, Scope::instrument};
inline constexpr NumberFact kInspiredTemperature{"inspired_temperature_C",
                                                 "Temperature of the inspired gas",
                                                 "°C",
                                                 {-10, 50},
                                                 Scope::instrument};
inline constexpr NumberFact kSensorTemperature{
    "sensor_temperature_C", "Flow sensor's temperature", "°C", {-10, 50}, Scope::instrument};
inline constexpr NumberFact kBtpsInspiration{
    "btps_inspiration", "BTPS factor, breathing in", "", {0.8, 1.4}, Scope::instrument};
inline constexpr NumberFact kBtpsExpiration{
    "btps_expiration", "BTPS factor, breathing out", "", {0.8, 1.4}, Scope::instrument};
inline constexpr FlagFact kDrySeal{"dry_seal", "The spirometer holds no water", Scope::instrument};
inline constexpr NumberFact kDeadSpace{
    "dead_space_L", "Apparatus dead space", "L", {0, 1}, Scope::instrument};
inline constexpr NumberFact kSyringe{
    "syringe_L", "Volume of the syringe", "L", {0.1, 10}, Scope::instrument};
inline constexpr NumberFact kMouthGain{
    "mouth_gain", "Gain of the mouth's pressure", "", {0.1, 10}, Scope::instrument, Use::shown};
inline constexpr NumberFact kCalibratedExpiration{"calibrated_expiration_L_s",
                                                  "Highest calibrated flow, out",
                                                  "L/s",
                                                  {0, 100},
                                                  Scope::instrument};
inline constexpr NumberFact kCalibratedInspiration{"calibrated_inspiration_L_s",
                                                   "Highest calibrated flow, in",
                                                   "L/s",
                                                   {0, 100},
                                                   Scope::instrument};
inline constexpr TextFact kCorrection{"*_correction",
                                      "Zero, gain and curve that a channel has passed",
                                      Scope::instrument, Use::identifies};
inline constexpr MessageFact kCalibration{"calibration", "Calibration", Scope::instrument,
                                          Use::identifies};
inline constexpr TextFact kCalibrationRecords{"calibration_records", "Calibrations in force",
                                              Scope::instrument, Use::identifies};
inline constexpr TextFact kCalibrationOverride{"calibration_override",
                                               "Tested despite a failed or overdue check",
                                               Scope::instrument, Use::counts_and_identifies};
inline constexpr MessageFact kCalibrationDoubt{"calibration_doubt",
                                               "Why the calibration is in doubt", Scope::instrument,
                                               Use::counts_and_identifies};
inline constexpr MessageFact kChecksNotDone{"checks_not_done", "Checks that this rig cannot do",
                                            Scope::instrument, Use::counts_and_identifies};
inline constexpr TextFact kChecks{"checks", "Checks that the trial depends on", Scope::instrument,
                                  Use::identifies};
inline constexpr TextFact kChecksDue{"checks_due", "Those of them that were overdue",
                                     Scope::instrument, Use::identifies};
inline constexpr TextFact kStation{"station", "The computer that recorded it", Scope::instrument,
                                   Use::identifies};
inline constexpr TimeFact kRecordedAt{"recorded_at", "When it was recorded", Scope::instrument,
                                      Use::identifies};
inline constexpr NumberFact kGainError{
    "*_error_pct", "Gain error that an input is corrected for", "%", {-50, 50}, Scope::instrument};
inline constexpr TextFact kDevice{"device", "Device", Scope::instrument,
                                  Use::counts_and_identifies};
inline constexpr ChoiceFact kWatchdog{"watchdog", "Watchdog", Scope::instrument, Use::shown,
                                      "none"};

// How a study is read.
inline constexpr TextFact kStandard{"standard", "Standards", Scope::lab};
inline constexpr TextFact kReference{"reference", "Reference equations", Scope::lab};
inline constexpr TextFact kScheme{"scheme", "Scheme of interpretation", Scope::lab};
inline constexpr TextFact kOwnEquations{"own_equations", "The lab's own equations", Scope::lab,
                                        Use::identifies};
inline constexpr TextFact kProtocol{"protocol", "Protocol", Scope::lab, Use::identifies};
inline constexpr NumberFact kHighestRaw{
    "highest_raw_kPa_s_L", "Upper limit of Raw", "kPa·s/L", {0.05, 5}, Scope::lab};

// pftlab's own notes on a stored study.
inline constexpr TextFact kFromOrder{"order_*", "From the hospital's order", Scope::record,
                                     Use::identifies};
inline constexpr MessageFact kOrderCaution{"order_caution", "What to check about the order",
                                           Scope::record, Use::identifies};
inline constexpr MessageFact kFlagged{"flagged", "Why it needs another look", Scope::record,
                                      Use::identifies};
inline constexpr FlagFact kUrgent{"urgent", "It is urgent", Scope::record, Use::identifies};
inline constexpr MessageFact kSummary{"summary", "Its tests and its headline", Scope::record,
                                      Use::identifies};
inline constexpr NumberFact kSummaryOf{
    "summary_of",   "The revision that those two are true of", "", {0, 1e9}, Scope::record,
    Use::identifies};
inline constexpr FlagFact kInDoubt{"in_doubt", "Its calibration is in doubt", Scope::record,
                                   Use::identifies};
inline constexpr TextFact kVoided{"voided", "Why it was voided", Scope::record, Use::identifies};
inline constexpr TextFact kSentBack{"sent_back", "Why it was sent back", Scope::record,
                                    Use::identifies};
inline constexpr TextFact kDraftBasis{"draft_basis", "What the draft was written from",
                                      Scope::record, Use::identifies};
inline constexpr TextFact kShownTo{"shown_to_*", "What a physician was last shown", Scope::record,
                                   Use::identifies};
inline constexpr TextFact kTakenFromFiles{"taken_from_files", "Facts that came with recordings",
                                          Scope::record, Use::identifies};

/// Those that say which stage a trial is in.
inline constexpr auto kOfStage =
    std::to_array<const FactInfo*>({&kPhase, &kPosture, &kAgent, &kDose, &kConcentration, &kStage});
/// Those of a series of doses.
inline constexpr auto kOfDosing = std::to_array<const FactInfo*>(
    {&kDosingAgent, &kScreening, &kAgreedBy, &kLastDose, &kDosingStop, &kDoseLasted, &kDecision,
     &kSaturationIn, &kSymptomsIn});
inline constexpr auto kCommon = std::to_array<const FactInfo*>({&kName,
                                                                &kPatientId,
                                                                &kBirthDate,
                                                                &kSex,
                                                                &kGroup,
                                                                &kTestDate,
                                                                &kAge,
                                                                &kHeight,
                                                                &kArmSpan,
                                                                &kWeight,
                                                                &kHb,
                                                                &kCohb,
                                                                &kCondition,
                                                                &kPregnant,
                                                                &kSegmentsRemoved,
                                                                &kPosture,
                                                                &kMedication,
                                                                &kSmoking,
                                                                &kLastCigarette,
                                                                &kDrugs,
                                                                &kSinceCigarette,
                                                                &kBronchodilatorAsked,
                                                                &kPreparation,
                                                                &kContraindications,
                                                                &kComment,
                                                                &kNoseClip,
                                                                &kLegalCase,
                                                                &kBronchodilator,
                                                                &kBronchodilatorTime,
                                                                &kBronchodilatorWait,
                                                                &kPhase,
                                                                &kAgent,
                                                                &kDose,
                                                                &kConcentration,
                                                                &kStage,
                                                                &kStageGiven,
                                                                &kStageTime,
                                                                &kSinceBronchodilator,
                                                                &kGivenIn,
                                                                &kBeganAt,
                                                                &kWaitIn,
                                                                &kLastedIn,
                                                                &kSkipped,
                                                                &kDosingAgent,
                                                                &kScreening,
                                                                &kAgreedBy,
                                                                &kLastDose,
                                                                &kDosingStop,
                                                                &kDoseLasted,
                                                                &kDecision,
                                                                &kSaturationIn,
                                                                &kSymptomsIn,
                                                                &kSinceDose,
                                                                &kTest,
                                                                &kOverrule,
                                                                &kEditReason,
                                                                &kInterrupted,
                                                                &kDamaged,
                                                                &kLostFrames,
                                                                &kLowestSaturation,
                                                                &kWaitOverride,
                                                                &kDeviceVerdict,
                                                                &kSimulated,
                                                                &kOtherFev1,
                                                                &kOtherFvc,
                                                                &kOtherVc,
                                                                &kObstruction,
                                                                &kTestTime,
                                                                &kTechnician,
                                                                &kReferrer,
                                                                &kIndication,
                                                                &kAdministrativeSex,
                                                                &kTestsSkipped,
                                                                &kNote,
                                                                &kDateOrder,
                                                                &kStudy,
                                                                &kTrialId,
                                                                &kTypedFrom,
                                                                &kTypedValue,
                                                                &kVisitDate,
                                                                &kVisitHeight,
                                                                &kConditions,
                                                                &kExpiration,
                                                                &kRate,
                                                                &kDelay,
                                                                &kPressure,
                                                                &kTemperature,
                                                                &kHumidity,
                                                                &kSpirometerTemperature,
                                                                &kInspiredTemperature,
                                                                &kSensorTemperature,
                                                                &kBtpsInspiration,
                                                                &kBtpsExpiration,
                                                                &kDrySeal,
                                                                &kDeadSpace,
                                                                &kSyringe,
                                                                &kMouthGain,
                                                                &kCalibratedExpiration,
                                                                &kCalibratedInspiration,
                                                                &kCorrection,
                                                                &kCalibration,
                                                                &kCalibrationRecords,
                                                                &kCalibrationOverride,
                                                                &kCalibrationDoubt,
                                                                &kChecksNotDone,
                                                                &kChecks,
                                                                &kChecksDue,
                                                                &kStation,
                                                                &kRecordedAt,
                                                                &kGainError,
                                                                &kDevice,
                                                                &kWatchdog,
                                                                &kStandard,
                                                                &kReference,
                                                                &kScheme,
                                                                &kOwnEquations,
                                                                &kProtocol,
                                                                &kHighestRaw,
                                                                &kFromOrder,
                                                                &kOrderCaution,
                                                                &kFlagged,
                                                                &kUrgent,
                                                                &kSummary,
                                                                &kSummaryOf,
                                                                &kInDoubt,
                                                                &kVoided,
                                                                &kSentBack,
                                                                &kDraftBasis,
                                                                &kShownTo,
                                                                &kTakenFromFiles});

}  // namespace pftlab::fact
