#pragma once

#include <QTimer>
#include "apps/gui/core/rows.hpp"
#include "apps/gui/results/report_preview.hpp"

namespace pftlab {

/// One layout, beside a virtual patient's report in it.
class LayoutEditor : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("Lab has it")

  Q_PROPERTY(QStringList names READ names NOTIFY loaded)
  Q_PROPERTY(int chosen READ chosen WRITE choose NOTIFY loaded)
  Q_PROPERTY(bool isUsual READ isUsual NOTIFY loaded)
  /// The name that it is saved under.
  Q_PROPERTY(QString name MEMBER name_ NOTIFY loaded)
  Q_PROPERTY(QString title MEMBER title_ NOTIFY edited)
  Q_PROPERTY(QString head MEMBER head_ NOTIFY edited)
  Q_PROPERTY(QString foot MEMBER foot_ NOTIFY edited)
  Q_PROPERTY(QString rows MEMBER rows_ NOTIFY edited)
  Q_PROPERTY(int earlierVisits MEMBER earlier_visits_ NOTIFY edited)
  /// list, label, on. The chosen ones come first, in their order.
  Q_PROPERTY(pftlab::Rows* sections READ sections CONSTANT)
  Q_PROPERTY(pftlab::Rows* columns READ columns CONSTANT)
  Q_PROPERTY(pftlab::Rows* plots READ plots CONSTANT)
  Q_PROPERTY(pftlab::ReportPreview* preview READ preview CONSTANT)
  Q_PROPERTY(QString problem MEMBER problem_ NOTIFY previewed)

 public:
  explicit LayoutEditor(Backstage& backstage);

  Q_INVOKABLE void open();
  Q_INVOKABLE void toggle(int list, int place);
  Q_INVOKABLE void moveUp(int list, int place);
  /// With `as_usual`, reports are signed in it from now on.
  Q_INVOKABLE void save(bool as_usual);

  QStringList names() const;
  int chosen() const { return chosen_; }
  void choose(int place);
  bool isUsual() const;
  Rows* sections() { return &lists_[0].rows; }
  Rows* columns() { return &lists_[1].rows; }
  Rows* plots() { return &lists_[2].rows; }
  ReportPreview* preview() { return &preview_; }

 signals:
  void loaded();
  void edited();
  void previewed();

 private:
  struct Item {
    std::size_t choice = 0;
    bool is_on = false;
  };
  struct List {
    std::span<const LayoutChoice> choices;
    std::vector<Item> items;
    Rows rows{{"list", "label", "on"}};
  };

  template <typename Kind>
  static void fill(List& list, const std::vector<Kind>& chosen);
  template <typename Kind>
  static std::vector<Kind> ticked_in(const List& list);

  std::string as_text() const;
  void show_lists();
  void draw();

  Backstage& backstage_;
  ReportPreview preview_;
  std::vector<std::string> names_;
  int chosen_ = -1;
  QString name_;
  QString title_;
  QString head_;
  QString foot_;
  QString rows_;
  int earlier_visits_ = 0;
  std::array<List, 3> lists_{{{layout_parts()}, {layout_columns()}, {layout_pictures()}}};
  QString problem_;
  QTimer pause_;
  std::optional<Study> sample_;  ///< Only the thread of the records uses it.
};

}  // namespace pftlab
