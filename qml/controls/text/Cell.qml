import QtQuick
import QtQuick.Layouts

// A column of a table's row. It is `ems` wide, or shares what is left if that is 0.
Words {
    property real ems: 0

    Layout.fillWidth: ems === 0
    Layout.preferredWidth: (ems > 0 ? ems : 5) * Theme.em
}
