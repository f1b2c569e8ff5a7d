import QtQuick.Layouts

// A row that is only as tall as its content.
RowLayout {
    spacing: Theme.gap
    Layout.fillWidth: true
    Layout.fillHeight: false
}
