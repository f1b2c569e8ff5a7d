#pragma once

#include <QQuickItem>

#include "apps/gui/drawing/plot_item.hpp"
#include "apps/gui/lab.hpp"
#include "apps/gui/lab_window.hpp"

namespace pftlab::testing {

/// The lab program under a user's hands. Controls are found by the names that a screen reader says.
/// Whatever cannot be found or never happens throws, with all the text on the screen.
class Screen {
 public:
  Screen();

  Lab& lab() const { return program_->lab(); }
  QQuickWindow& window() const { return program_->window(); }
  void close() { program_.reset(); }
  void reopen();

  void click(const QString& name);
  void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {});
  /// Replaces what the field holds.
  void type(const QString& field, const QString& text);
  void choose(const QString& list, const QString& option);
  /// Of a blow's two plots, the one that has its marks.
  PlotItem& plot(const QString& title) const;
  void drag(const QString& title, std::string_view mark, int pixels);
  void drop(const QStringList& files);
  /// Types into the file dialog that is open.
  void pick_files(const QString& typed);
  void tab_to(const QString& name);

  bool shows(const QString& words) const { return text().contains(words); }
  /// What is shown in English, although the language has words for it.
  QStringList untranslated() const;
  /// Whether a list holds more than it shows.
  bool scrolls(const QString& list) const;
  void await(const QString& words);
  void await(const std::function<bool()>& condition, const QString& what);
  /// Until nothing is being worked out. A run may go on.
  void settle();

  // In the virtual lab.
  void enter();
  void become(const QString& role);
  void train(const QString& list, const QString& option);
  /// Does what each step asks of the operator, until the run is over or `enough` says so.
  void attend(const std::function<bool()>& enough = {});

  /// Checks the window at two sizes, and saves it in both themes if PFTLAB_SHOTS names a folder.
  void shoot(const QString& name);

  /// Whatever Qt or QML has complained of, every control that has no name, and all that is out of
  /// place.
  static QStringList complaints();

 private:
  void look() const;
  QString text() const;
  QQuickItem* find(const QString& name) const;

  std::optional<LabWindow> program_;
};

}  // namespace pftlab::testing
