// Prints the result of each audit of GraphQL over HTTP: node audit.js ENDPOINT
import { auditServer } from "graphql-http";

const results = await auditServer({ url: process.argv[2] });
console.log(JSON.stringify(results.map(({ name, status, reason }) => ({ name, status, reason }))));
