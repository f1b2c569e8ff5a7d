import QtQuick
import QtQuick.Layouts
import PftLab.Models

// Something to notice. It takes no room while it has no text.
Rectangle {
    id: banner

    property int tone: Tone.Fair
    property alias text: words.text
    default property alias actions: row.data

    visible: text !== ""
    implicitHeight: row.implicitHeight + Theme.em
    radius: Theme.radius
    color: Theme.groundOf(tone)
    Layout.fillWidth: true
    Accessible.role: Accessible.AlertMessage
    Accessible.name: text

    RowLayout {
        id: row
        x: Theme.gap
        width: parent.width - 2 * Theme.gap
        anchors.verticalCenter: parent.verticalCenter
        spacing: 0.6 * Theme.em

        Mark { tone: banner.tone; visible: tone !== Tone.None }
        Paragraph { id: words; visible: true }
    }
}
