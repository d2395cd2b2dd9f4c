<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink">
<dmdSec ID="d"><mods><titleInfo><title>Songs</title></titleInfo></mods></dmdSec>
<fileSec><fileGrp USE="MAX">
<file ID="a"><FLocat x:href="https://example.org/iiif/p1/full/max/0/default.jpg"/></file>
<file ID="b" MIMETYPE="audio/flac"><FLocat x:href="file:sound/a%20b.flac"/></file>
</fileGrp></fileSec>
<structMap TYPE="LOGICAL"><div DMDID="d"><div ID="l" TYPE="title_page" LABEL="Title"/></div></structMap>
<structMap><div TYPE="disc" LABEL="1">
<div ID="p" ORDER="2" ORDERLABEL="i"><fptr><area FILEID="a" BEGIN="page=1"/></fptr></div>
<div ORDER="1" TYPE="track" LABEL="One"><fptr><area FILEID="b" BEGIN="0:00:01.5" END="0:01:00"/></fptr></div>
</div></structMap>
<structLink><smLink x:from="l" x:to="p"/></structLink></mets>
