<mods xmlns="http://www.loc.gov/mods/v3">
  <titleInfo><nonSort>Der </nonSort><title>Lindenbaum</title></titleInfo>
  <titleInfo type="uniform"><title>Winterreise</title><partName>Lindenbaum</partName></titleInfo>
  <name><namePart>Müller, Wilhelm, 1794-1827</namePart><role><roleTerm type="code">lyr</roleTerm></role></name>
  <name type="personal" valueURI="http://id.example.org/schubert">
    <namePart type="family">Schubert</namePart><namePart type="given">Franz</namePart>
    <namePart type="date">1797-1828</namePart><role><roleTerm>Composer</roleTerm></role>
  </name>
  <typeOfResource>text</typeOfResource><typeOfResource>notated music</typeOfResource>
  <originInfo><publisher>Peters</publisher><dateIssued>1895</dateIssued></originInfo>
  <extension><dc><title>Another title</title></dc></extension>
  <relatedItem type="constituent"><titleInfo><title>Syrinx</title></titleInfo></relatedItem>
  <identifier type="ismn">9790000000001</identifier><location><url>https://example.org/a.pdf</url></location>
  <recordInfo><recordIdentifier source="Lib">o1</recordIdentifier></recordInfo>
</mods>
