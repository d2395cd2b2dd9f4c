<project xmlns="http://maven.apache.org/POM/4.0.0">
  <!-- Only a list of jars: Maven fetches Neo4j Community and what it needs, for the store's tests. -->
  <modelVersion>4.0.0</modelVersion>
  <groupId>opusgraph</groupId>
  <artifactId>neo4j-for-tests</artifactId>
  <version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId>
      <artifactId>neo4j</artifactId>
      <version>5.26.30</version>
    </dependency>
  </dependencies>
</project>
