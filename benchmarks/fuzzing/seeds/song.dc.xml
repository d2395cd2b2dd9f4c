<oai_dc:dc><dc:title>Der Lindenbaum</dc:title><dc:creator>Schubert, Franz, 1797-1828</dc:creator>
<dc:type>Text</dc:type><dc:format>1 score</dc:format><dc:publisher>Leipzig : Peters</dc:publisher>
<dc:date>1895-05</dc:date></oai_dc:dc>
