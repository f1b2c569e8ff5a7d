#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pftlab {

enum class Role { technician, physician, engineer, administrator, service };

std::string_view to_string(Role role);

/// Those of one account: at least one.
class Roles {
 public:
  Roles(Role only = Role::technician) : all_{only} {}  // NOLINT(google-explicit-constructor)
  /// From their names, with commas or blanks between. Throws InputError.
  static Roles parse(std::string_view words);

  bool has(Role role) const;
  const std::vector<Role>& all() const { return all_; }
  /// As they are stored.
  std::string text() const;

 private:
  std::vector<Role> all_;
};

enum class Action {
  find_patients,
  edit_patient,
  merge_patients,
  order_study,
  list_studies,
  view_study,
  edit_study,
  add_trial,
  overrule,
  draft,
  sign,
  move_study,
  export_study,
  import_study,
  calibrate,
  manage_accounts,
  read_audit,
  maintain,
  wire,
  send_results,
  take_messages,
  survey_archive,
  survey_quality,
  refile_trials,
  void_study,
  confirm_clock,
  waive,
  flag_studies,
  assess_error,
  withdraw,
  import_archive,
};

bool may(const Roles& roles, Action action);
/// As the audit trail has it.
std::string_view name_of(Action action);

}  // namespace pftlab
