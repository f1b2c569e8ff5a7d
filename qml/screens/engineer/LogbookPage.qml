import QtQuick
import QtQuick.Dialogs
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

Card {
    id: page

    function add(): void {
        Lab.logbook.note(kind.current, note.text)
        note.text = ""
    }

    Component.onCompleted: Lab.equipment.refresh()

    Line {
        Heading { text: qsTr("Logbook"); size: 1.4 }
        PushButton { text: qsTr("Save as PDF or CSV…"); onClicked: dialog.open() }
    }
    Listing {
        label: qsTr("Logbook")
        model: Lab.logbook.entries
        emptyTitle: qsTr("The logbook is empty")
        emptyHint: qsTr("Every check, calibration, alarm and note comes here.")
        delegate: Entry {
            id: entry

            required property string time
            required property string what
            required property string who
            required property string words
            required property int tone

            text: time + " " + what + " " + words

            Cell { ems: 9; text: entry.time; color: Theme.muted }
            Cell { ems: 22; text: entry.what }
            Mark { tone: entry.tone }
            Paragraph { visible: true; text: entry.words }
            Cell { ems: 12; text: entry.who; color: Theme.muted }
        }
    }
    Line {
        Choice {
            id: kind
            label: qsTr("Kind")
            options: Lab.logbook.kinds
            Layout.fillWidth: false
            Layout.preferredWidth: 14 * Theme.em
            onChosen: place => current = place
        }
        Field { id: note; label: qsTr("What was done"); onAccepted: page.add() }
        PushButton {
            text: qsTr("Add the note")
            primary: true
            enabled: note.text.trim() !== ""
            Layout.alignment: Qt.AlignBottom
            onClicked: page.add()
        }
    }
    FileDialog {
        id: dialog
        fileMode: FileDialog.SaveFile
        defaultSuffix: "pdf"
        onAccepted: Lab.logbook.save(selectedFile)
    }
}
