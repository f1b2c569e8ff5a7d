pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
// Asks why, for the audit trail.
Sheet {
    id: sheet

    property alias explanation: words.text
    property alias reason: field.text
    // The usual reasons, which one click puts in the field.
    property list<string> stock

    ready: reason.trim() !== ""
    onAboutToShow: {
        reason = ""
        field.takeFocus()
    }
    onAccepted: close()

    Paragraph { id: words }
    Field { id: field; label: qsTr("Reason"); onAccepted: sheet.accept() }
    Flow {
        visible: sheet.stock.length > 0
        spacing: 0.4 * Theme.em
        Layout.fillWidth: true

        Repeater {
            model: sheet.stock

            PushButton {
                required property string modelData

                text: modelData
                implicitHeight: 2 * Theme.em
                onClicked: {
                    field.text = modelData
                    field.takeFocus()
                }
            }
        }
    }
}
