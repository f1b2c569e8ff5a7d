#include "tests/screen/screen.hpp"

#include <QAccessible>
#include <QApplication>
#include <QFileDialog>
#include <QLineEdit>
#include <QMimeData>
#include <QMutex>
#include <QQmlContext>
#include <QQmlProperty>
#include <QQuickWindow>
#include <QTest>
#include "apps/gui/core/translation.hpp"
#include "tests/screen/flaws.hpp"

namespace pftlab::testing {
namespace {

constexpr int kPatience_ms = 90000;

QStringList complained;
QMutex complaining;

void complain(const QString& words) {
  const QMutexLocker lock(&complaining);
  if (!complained.contains(words)) complained << words;
}

bool is_control(const QQuickItem* item) {
  return std::ranges::any_of(
      std::array{"QQuickAbstractButton", "QQuickTextArea", "QQuickComboBox", "QQuickTextField"},
      [&](const char* kind) { return item->inherits(kind); });
}

QString name_of(QQuickItem* item) {
  return QQmlProperty(item, "Accessible.name", qmlContext(item->window())).read().toString();
}

void start_qt() {
  if (QCoreApplication::instance() != nullptr) return;
  if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) qputenv("QT_QPA_PLATFORM", "offscreen");
  qputenv("QT_QUICK_BACKEND", "software");
  static int argc = 1;
  static std::string name = "pftlab";
  static char* argv = name.data();
  new QApplication(argc, &argv);
  qInstallMessageHandler(
      [](QtMsgType type, const QMessageLogContext& /*where*/, const QString& words) {
        // The test machine's want of a login session or a sound server is not the program's fault.
        if (type != QtDebugMsg && type != QtInfoMsg && !words.contains("XDG_RUNTIME_DIR") &&
            !words.startsWith("This plugin does not support") && !words.contains("PulseAudio"))
          complain(words);
      });
}

}  // namespace

Screen::Screen() {
  start_qt();
  reopen();
}

void Screen::reopen() {
  program_.emplace();
  window().resize(1366, 768);
  window().requestActivate();
  await([this] { return window().isActive(); }, "the window to open");
  settle();
}

QStringList Screen::complaints() {
  const QMutexLocker lock(&complaining);
  return std::exchange(complained, {});
}

QString Screen::text() const {
  QStringList lines;
  for (const QQuickItem* item : shown_in(window())) {
    if (item->inherits("QQuickText") || item->inherits("QQuickTextEdit"))
      lines << item->property("text").toString();
  }
  lines.removeAll("");
  return lines.join(" | ");
}

QStringList Screen::untranslated() const {
  QStringList lines = text().split(" | ");
  lines.removeIf([](const QString& line) { return shown(Phrase(line.toStdString())) == line; });
  return lines;
}

QQuickItem* Screen::find(const QString& name) const {
  QQuickItem* found = nullptr;
  for (QQuickItem* item : shown_in(window())) {
    if (!is_control(item)) continue;
    const QString own = name_of(item);
    if (own.isEmpty()) complain(QString("a %1 has no name").arg(item->metaObject()->className()));
    const bool beats = found == nullptr || own == name || name_of(found) != name;
    if (item->isEnabled() && own.startsWith(name) && beats) found = item;
  }
  return found;
}

void Screen::await(const std::function<bool()>& condition, const QString& what) {
  const QDeadlineTimer deadline(kPatience_ms);
  QEventLoop loop;
  QTimer looks;
  QObject::connect(&looks, &QTimer::timeout, [&] {
    if (condition() || deadline.hasExpired()) loop.quit();
  });
  looks.start(5);
  if (!condition()) loop.exec();
  if (deadline.hasExpired())
    throw std::runtime_error(("Waited in vain for " + what + ". Shown: " + text()).toStdString());
}

void Screen::await(const QString& words) {
  await([&] { return shows(words); }, words);
}

void Screen::settle() {
  do {
    await([this] { return !lab().busy() || lab().run()->running(); }, "the work to end");
    QTest::qWait(30);
  } while (lab().busy() && !lab().run()->running());
}

void Screen::look() const {
  // Rendering lays out; wrapped text then asks for its height, and so on outwards. What arrives
  // meanwhile needs those frames too, so only a flaw that stays is one.
  constexpr int kLeastFrames = 3;
  constexpr int kMostFrames = 30;
  QStringList flaws;
  for (int frame = 1; frame <= kMostFrames && (frame <= kLeastFrames || !flaws.isEmpty());
       ++frame) {
    QTest::qWait(flaws.isEmpty() ? 1 : 20);
    window().grabWindow();
    if (frame < kLeastFrames) continue;
    flaws = flaws_of_text(window());
    if (!lab().run()->running()) flaws += flaws_of_layout(window());
  }
  std::ranges::for_each(flaws, complain);
}

void Screen::click(const QString& name) {
  look();
  const QQuickItem* item = find(name);
  if (item == nullptr)
    throw std::runtime_error(("There is no control " + name + ". Shown: " + text()).toStdString());
  const QPointF near_start(std::min(item->width() / 2, 100.0), item->height() / 2);
  QTest::mouseClick(&window(), Qt::LeftButton, {}, item->mapToScene(near_start).toPoint());
  settle();
}

void Screen::press(Qt::Key key, Qt::KeyboardModifiers modifiers) {
  QTest::keyClick(&window(), key, modifiers);
  settle();
}

void Screen::type(const QString& field, const QString& text) {
  click(field);
  press(Qt::Key_A, Qt::ControlModifier);
  for (const QChar letter : text)
    QTest::sendKeyEvent(QTest::Click, &window(), letter == u' ' ? Qt::Key_Space : Qt::Key_A,
                        QString(letter), {});
  settle();
}

void Screen::choose(const QString& list, const QString& option) {
  click(list);
  const QQuickItem* box = find(list);
  const QStringList options = box->property("model").toStringList();
  const auto wanted =
      std::ranges::find_if(options, [&](const QString& one) { return one.startsWith(option); });
  if (wanted == options.end())
    throw std::runtime_error((option + " is not among " + options.join(", ")).toStdString());
  QTest::keyClick(&window(), Qt::Key_Home);
  for (auto step = options.begin(); step != wanted; ++step)
    QTest::keyClick(&window(), Qt::Key_Down);
  press(Qt::Key_Return);
}

PlotItem& Screen::plot(const QString& title) const {
  look();
  for (QQuickItem* item : shown_in(window())) {
    if (auto* found = qobject_cast<PlotItem*>(item);
        found != nullptr && found->title().startsWith(title) &&
        (found->hasMarks() || !title.startsWith("Blow")))
      return *found;
  }
  throw std::runtime_error(("There is no plot " + title).toStdString());
}

void Screen::drag(const QString& title, std::string_view mark, int pixels) {
  const PlotItem& item = plot(title);
  const QPoint from = item.mapToScene(item.place_of(mark)).toPoint();
  QTest::mousePress(&window(), Qt::LeftButton, {}, from);
  QTest::mouseMove(&window(), from + QPoint(pixels, 0));
  QTest::mouseRelease(&window(), Qt::LeftButton, {}, from + QPoint(pixels, 0));
  settle();
}

void Screen::drop(const QStringList& files) {
  QList<QUrl> urls;
  for (const QString& file : files) urls << QUrl::fromLocalFile(file);
  QMimeData data;
  data.setUrls(urls);
  const QPoint middle(window().width() / 2, window().height() / 2);
  QDragEnterEvent entering(middle, Qt::CopyAction, &data, Qt::LeftButton, {});
  QCoreApplication::sendEvent(&window(), &entering);
  QDropEvent dropping(middle, Qt::CopyAction, &data, Qt::LeftButton, {});
  QCoreApplication::sendEvent(&window(), &dropping);
  settle();
}

void Screen::pick_files(const QString& typed) {
  auto* dialog = qobject_cast<QFileDialog*>(QApplication::activeModalWidget());
  if (dialog == nullptr) throw std::runtime_error("No file dialog is open");
  auto* name = dialog->findChild<QLineEdit*>("fileNameEdit");
  name->clear();
  QTest::keyClicks(name, typed);
  QTest::keyClick(name, Qt::Key_Return);
  window().requestActivate();
  settle();
}

void Screen::tab_to(const QString& name) {
  for (int presses = 0; presses < 60; ++presses) {
    QQuickItem* focused = window().activeFocusItem();
    if (focused != nullptr && qmlContext(focused) != nullptr && name_of(focused).startsWith(name))
      return;
    QTest::keyClick(&window(), Qt::Key_Tab);
  }
  throw std::runtime_error(("Tab never reaches " + name).toStdString());
}

void Screen::enter() {
  press(Qt::Key_Space);
  await("Test Virtual patient");
  settle();
}

void Screen::become(const QString& role) {
  click(lab().entrance()->name());
  click("Be the " + role);
}

void Screen::train(const QString& list, const QString& option) {
  click("Training");
  choose(list, option);
  click("Training");
}

void Screen::attend(const std::function<bool()>& enough) {
  const LiveRun& run = *lab().run();
  const auto over = [&] { return !run.running() || (enough && enough()); };
  for (int answered = 0;;) {
    await(
        [&] {
          const bool is_ready = run.asks() ? !run.virtualReading().isEmpty() : run.waits();
          return over() || (is_ready && run.stepNumber() != answered);
        },
        "the next step");
    if (over()) break;
    answered = run.stepNumber();
    if (!run.choices().isEmpty()) {
      click(run.virtualReading());
      continue;
    }
    if (run.asks()) type("The reading", run.virtualReading());
    // At speed the run may have ended by now, and Space would start another.
    if (run.running() && run.stepNumber() == answered)
      press(run.asks() ? Qt::Key_Return : Qt::Key_Space);
  }
  settle();
}

void Screen::shoot(const QString& name) {
  look();
  const QString folder = qEnvironmentVariable("PFTLAB_SHOTS");
  if (folder.isEmpty()) {
    for (const QSize size : {QSize(1920, 1080), QSize(1366, 768)}) {
      window().resize(size);
      QTest::qWait(30);
      look();
    }
    return;
  }
  QTest::mouseMove(&window(), {1, 1});
  // The first is as the user finds it, before a new size lays it out again.
  for (const auto& [theme, size] : {std::pair("light", QSize(1366, 768)),
                                    {"dark", {1366, 768}},
                                    {"dark", {1920, 1080}},
                                    {"light", {1920, 1080}}}) {
    lab().preferences()->setText("screen.theme", theme);
    window().resize(size);
    QTest::qWait(150);
    look();
    window().grabWindow().save(
        QString("%1/%2-%3-%4.png").arg(folder, name, theme).arg(size.width()));
  }
  window().resize(1366, 768);
  QTest::qWait(150);
}

bool Screen::scrolls(const QString& list) const {
  for (QQuickItem* item : shown_in(window())) {
    if (item->inherits("QQuickListView") && name_of(item) == list)
      return item->property("contentHeight").toDouble() > item->height() + 1;
  }
  throw std::runtime_error(("There is no list " + list).toStdString());
}

}  // namespace pftlab::testing
