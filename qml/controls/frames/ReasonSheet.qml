// Asks why, for the audit trail.
Sheet {
    id: sheet

    property alias explanation: words.text
    property alias reason: field.text

    ready: reason.trim() !== ""
    onAboutToShow: {
        reason = ""
        field.takeFocus()
    }
    onAccepted: close()

    Paragraph { id: words }
    Field { id: field; label: qsTr("Reason"); onAccepted: sheet.accept() }
}
