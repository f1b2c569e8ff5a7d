pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Models

// Picks files to read; or, given a `suggestion`, one to write.
Sheet {
    id: sheet

    property string suggestion: ""
    readonly property bool saves: suggestion !== ""
    readonly property Folder folder: Folder {}
    readonly property url file: folder.path === "" ? "" : folder.fileNamed(fileName.text.trim(), "pdf")
    readonly property bool replaces: saves && visible && ready && folder.exists(file)

    ems: 46
    action: !saves ? qsTr("Open") : replaces ? qsTr("Replace") : qsTr("Save")
    ready: saves ? fileName.text.trim() !== "" && folder.path !== "" : folder.hasPicked
    onAboutToShow: {
        folder.go(".")
        fileName.text = suggestion
        if (saves)
            fileName.takeFocus()
        else
            place.takeFocus()
    }
    onAccepted: close()
    buttons: PushButton { text: qsTr("Pick all"); visible: !sheet.saves; onClicked: sheet.folder.pickAll() }

    Line {
        Field { id: place; label: qsTr("Folder"); text: sheet.folder.path; onFinished: sheet.folder.go(text) }
        PushButton { text: qsTr("Up"); Layout.alignment: Qt.AlignBottom; onClicked: sheet.folder.go("..") }
    }
    Listing {
        label: qsTr("Files")
        model: sheet.folder.entries
        emptyTitle: qsTr("This folder is empty")
        Layout.preferredHeight: 20 * Theme.em
        delegate: Entry {
            id: entry

            required property string name
            required property bool isFolder
            required property bool picked

            text: name
            highlighted: picked
            padding: 0.3 * Theme.em
            onClicked: {
                if (isFolder)
                    sheet.folder.go(name)
                else if (sheet.saves)
                    fileName.text = name
                else
                    sheet.folder.toggle(name)
            }

            Mark { tone: entry.picked ? Tone.Good : entry.isFolder || sheet.saves ? Tone.None : Tone.Open }
            Cell { text: entry.isFolder ? entry.name + "/" : entry.name; font.bold: entry.isFolder }
        }
    }
    Field { id: fileName; label: qsTr("File name"); visible: sheet.saves; onAccepted: if (!sheet.replaces) sheet.accept() }
    Banner { text: sheet.folder.problem || (sheet.replaces ? qsTr("A file of that name is there already.") : "") }
}
