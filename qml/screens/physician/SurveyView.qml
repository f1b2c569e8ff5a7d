import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

RowLayout {
    id: page

    readonly property ArchiveRoom archive: Lab.archive
    property bool anonymous: true

    function withOwn(titles: list<string>): list<string> {
        return [qsTr("As each study has it"), ...titles]
    }

    spacing: Theme.gap

    Card {
        ems: 26
        spacing: 0.5 * Theme.em
        enabled: !page.archive.busy

        Heading { text: qsTr("Ask the archive"); size: 1.4 }
        Line {
            Field { label: qsTr("From"); hint: qsTr("YYYY-MM-DD"); text: page.archive.from; onEdited: page.archive.from = text }
            Field { label: qsTr("To"); hint: qsTr("YYYY-MM-DD"); text: page.archive.to; onEdited: page.archive.to = text }
        }
        Heading { text: qsTr("How well are the tests done?"); topPadding: Theme.em }
        PushButton { text: qsTr("Show the lab's quality"); Layout.fillWidth: true; onClicked: page.archive.surveyQuality() }
        Heading { text: qsTr("What would other rules change?"); topPadding: Theme.em }
        Choice { id: reference; label: qsTr("Equations"); options: page.withOwn(Lab.reading.references); onChosen: place => current = place }
        Choice { id: standard; label: qsTr("Standard"); options: page.withOwn(Lab.reading.standards); onChosen: place => current = place }
        Choice { id: scheme; label: qsTr("Interpretation scheme"); options: page.withOwn(Lab.reading.schemes); onChosen: place => current = place }
        PushButton {
            text: qsTr("Compare the studies")
            Layout.fillWidth: true
            onClicked: page.archive.compare(reference.current - 1, standard.current - 1, scheme.current - 1)
        }
        Heading { text: qsTr("What has the lab measured?"); topPadding: Theme.em }
        Tick { text: qsTr("With pseudonyms, and no names or dates"); ticked: page.anonymous; onClicked: page.anonymous = !page.anonymous }
        PushButton { text: qsTr("Save as one table…"); Layout.fillWidth: true; onClicked: dialog.open() }
        Item { Layout.fillHeight: true }
    }
    ArchiveAnswerCard {}
    FileSheet {
        id: dialog
        title: qsTr("Save the table")
        suggestion: qsTr("studies") + ".csv"
        onChosen: files => page.archive.saveTable(files[0], page.anonymous)
    }
}
